#!/usr/bin/env node
import { runAsProcess } from './main.js';

await runAsProcess(['cc', ...process.argv.slice(2)]);
