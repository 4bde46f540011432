import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InternalFault } from '../errors.js';

export interface Fault {
  readonly message: string;
  readonly stack: string;
  /** The function as `.sir` text, if the fault arose while allocating it and not in the reader or writer. */
  readonly sir: string | undefined;
}

function quoteForShell(word: string): string {
  return /^[\w./,=@:+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Saves the function in a new temporary folder. `options` are those that decide the allocation. */
export function saveFault({ message, stack, sir }: Fault, options: readonly string[]): InternalFault {
  if (sir === undefined) return new InternalFault(`${message}\n${stack}\nPlease report it with the input file.`);
  try {
    const file = join(mkdtempSync(join(tmpdir(), 'spillway-fault-')), 'reproducer.sir');
    const command = ['spillway', 'allocate', file, ...options].map(quoteForShell).join(' ');
    writeFileSync(file, `${sir}\n${`${command}\n${stack}`.replace(/^/gm, '# ')}\n`);
    return new InternalFault(
      `${message}\nPlease report it with the file in this command, which reproduces it:\n  ${command}`,
    );
  } catch (error) {
    return new InternalFault(`${message}\n${stack}\nNo reproducer could be saved: ${String(error)}`);
  }
}
