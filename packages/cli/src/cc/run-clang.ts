import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { describeSystemError } from '../errors.js';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface Outcome {
  /** As a shell would give it. */
  readonly status: number;
  /** Empty unless it was held back. */
  readonly errors: string;
}

/** Runs clang in this process's place: with its streams, and ending by the signal that ends clang. */
export function runClang(
  clang: string,
  args: readonly string[],
  holdsErrors = false,
  env = process.env,
): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = spawn(clang, args, { env, stdio: ['inherit', 'inherit', holdsErrors ? 'pipe' : 'inherit'] });
    const forward = (signal: NodeJS.Signals): boolean => child.kill(signal);
    let errors = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => (errors += text));
    for (const signal of FORWARDED) process.on(signal, forward);
    child.on('error', (error) => reject(describeSystemError(`run ${clang}`, error)));
    child.on('close', (status, signal) => {
      for (const own of FORWARDED) process.off(own, forward);
      if (FORWARDED.some((own) => own === signal)) process.kill(process.pid, signal ?? undefined);
      resolve({ status: signal ? 128 + constants.signals[signal] : (status ?? 1), errors });
    });
  });
}
