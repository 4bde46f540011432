#!/usr/bin/env node
/* global COMMAND */
import { COMPILER, loadCommand } from './load-command.js';

await loadCommand(new URL('.', import.meta.url), COMPILER).runAsProcess([COMMAND, ...process.argv.slice(2)]);
