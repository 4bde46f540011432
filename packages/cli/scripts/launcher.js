#!/usr/bin/env node
import { COMPILER, loadCommand, WHOLE } from './load-command.js';

const part = COMPILER.commands.includes(process.argv[2]) ? COMPILER : WHOLE;
await loadCommand(new URL('.', import.meta.url), part).runAsProcess();
