import { printSir, type MachineFunction, type Target } from '@spillway/ir';
import type { NamedOptions } from '@spillway/pipeline';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InternalFault, isOutOfMemory, isRefusal, OUT_OF_MEMORY, UsageError } from '../errors.js';

export interface Refusal {
  readonly kind: 'refused';
  readonly message: string;
}

export interface Fault {
  readonly kind: 'fault';
  readonly message: string;
  readonly stack: string;
  /** The function as `.sir` text, if the fault arose while allocating it and not in the reader or writer. */
  readonly sir?: string;
  /** The payload of the request, if the server met the fault. */
  readonly request?: Uint8Array;
}

/** An error as plain data, with a message that names the function. */
export function describeFailure(error: unknown, functionName: string | undefined): Refusal | Fault {
  const { message: given, stack = '' } = error instanceof Error ? error : new Error(String(error));
  const cause = isOutOfMemory(error) ? OUT_OF_MEMORY : given;
  const message =
    functionName === undefined || cause.includes(`${functionName}:`) ? cause : `${functionName}: ${cause}`;
  const refused = isRefusal(error) || error instanceof UsageError || isOutOfMemory(error);
  return refused ? { kind: 'refused', message } : { kind: 'fault', message, stack };
}

/** Nothing for a function too malformed to print, whose fault is still the one to report. */
export function reproducerOf(fn: MachineFunction, target: Target): string | undefined {
  try {
    return printSir([fn], target);
  } catch {
    return undefined;
  }
}

const DECIDING_OPTIONS = ['target', 'preset', 'objective', 'spiller', 'effort', 'seconds', 'disable'] as const;
type DecidingOptions = NamedOptions & { readonly target?: string };

function commandLine(...words: string[]): string {
  const quoted = (word: string): string => (/^[\w./,=@:+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);
  return ['spillway', ...words].map(quoted).join(' ');
}

/** Returns the commands that reproduce the fault. */
function saveReproducers({ stack, sir, request }: Fault, options: DecidingOptions): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'spillway-fault-'));
  const commands: string[] = [];
  if (request !== undefined) {
    const file = join(folder, 'request.bin');
    writeFileSync(file, request);
    writeFileSync(join(folder, 'stack.txt'), `${stack}\n`);
    commands.push(commandLine('server', 'replay', file));
  }
  if (sir !== undefined) {
    const file = join(folder, 'reproducer.sir');
    const given = DECIDING_OPTIONS.filter((name) => options[name] !== undefined);
    const command = commandLine('allocate', file, ...given.map((name) => `--${name}=${options[name]}`));
    writeFileSync(file, `${sir}\n${`${command}\n${stack}`.replace(/^/gm, '# ')}\n`);
    commands.push(command);
  }
  return commands;
}

/** Saves what reproduces the fault in a new temporary folder. */
export function saveFault(fault: Fault, options: DecidingOptions): InternalFault {
  const { message, stack, sir, request } = fault;
  if (!sir && !request) return new InternalFault(`${message}\n${stack}\nPlease report it with the input file.`);
  try {
    const commands = saveReproducers(fault, options);
    const which =
      commands.length > 1 ? 'files in these commands, which reproduce' : 'file in this command, which reproduces';
    return new InternalFault(
      [message, `Please report it with the ${which} it:`, ...commands.map((line) => `  ${line}`)].join('\n'),
    );
  } catch (error) {
    return new InternalFault(`${message}\n${stack}\nNo reproducer could be saved: ${String(error)}`);
  }
}
