#!/usr/bin/env node
import { loadCommand } from './load-command.js';

await loadCommand(new URL('.', import.meta.url)).runAsProcess();
