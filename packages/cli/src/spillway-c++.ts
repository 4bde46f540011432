#!/usr/bin/env node
import { runAsProcess } from './main.js';

await runAsProcess(['c++', ...process.argv.slice(2)]);
