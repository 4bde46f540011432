import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { describeSystemError } from '../errors.js';
import { STOP_SIGNALS } from './write-outputs.js';

/** Does the work with a temporary folder, which is removed afterwards, also when a signal ends the process. */
export async function withScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  let folder: string;
  try {
    folder = mkdtempSync(join(resolve(tmpdir()), 'spillway-'));
  } catch (error) {
    throw describeSystemError(`make a folder in ${tmpdir()}`, error);
  }
  function remove(): void {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    rmSync(folder, { recursive: true, force: true, maxRetries: 2 });
  }
  function stop(signal: NodeJS.Signals): void {
    remove();
    // Whoever else listens ends the process in its own time.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    return await work(folder);
  } finally {
    remove();
  }
}
