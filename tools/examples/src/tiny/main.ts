import { InputError } from '@spillway/ir';
import { readFileSync } from 'node:fs';
import { compile } from './compile.js';

const [file] = process.argv.slice(2);
try {
  process.stdout.write(compile(readFileSync(file ?? 0, 'utf8')));
} catch (error) {
  const isUnreadable = error instanceof Error && 'syscall' in error;
  if (!(error instanceof InputError || isUnreadable)) throw error;
  console.error(`${file ?? 'standard input'}: ${error.message}`);
  process.exitCode = 1;
}
