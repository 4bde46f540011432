#!/usr/bin/env node
import { main } from './main.js';

// Whoever writes to these streams hears of a failure through the callback.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

process.exitCode = await main(process.argv.slice(2));
