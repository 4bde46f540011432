#!/usr/bin/env node
import { loadCommand } from './load-command.js';

process.exitCode = await loadCommand(new URL('.', import.meta.url)).main(process.argv.slice(2));
