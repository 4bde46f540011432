/** When the main thread's heap is full, V8 aborts the process. A worker's full heap is an error that can be explained. */
import { InputError } from '@spillway/ir';
import { WORKER_SCRIPT } from '../command-file.js';
import { InternalFault, UsageError } from '../errors.js';
import type { Input } from '../io/read-input.js';
import type { Output } from '../io/write-outputs.js';
import { ownsProcess } from '../own-process.js';
import type { Assignment } from '../worker.js';
import { allocateInput, type Run } from './allocate-input.js';

/** Generous, for one function of the shortest instructions. */
const HEAP_BYTES_PER_CHARACTER = 100;
/** Any heap that the command runs in takes this much, so a small run need not ask. */
const HARMLESS_CHARACTERS = 1e5;

/** An error keeps its message on the way to another thread, but not its class. */
type Result = Output[] | { readonly error: Error; readonly name: string };
const ERROR_CLASSES = [InputError, UsageError, InternalFault];

export async function mayFillHeap({ text }: Input): Promise<boolean> {
  if (text.length < HARMLESS_CHARACTERS) return false;
  const { getHeapStatistics } = await import('node:v8');
  return text.length * HEAP_BYTES_PER_CHARACTER > getHeapStatistics().heap_size_limit;
}

/** The worker's side. */
export async function serveRun(run: Run): Promise<Result> {
  const result = await allocateInput(run).catch((error: Error) => ({ error, name: error.name }));
  // What it has printed is still on its way, and would end with the thread.
  await new Promise<void>((flushed) => process.stderr.end(flushed));
  return result;
}

/** As `allocateInput`, on a worker. */
export async function allocateLargeInput(run: Run): Promise<Output[]> {
  const { WorkerPool } = await import('@spillway/pipeline/workers');
  const data: Assignment = { role: 'run', ownsProcess: ownsProcess() };
  const pool = new WorkerPool<Run, Result>({ script: WORKER_SCRIPT, data, mostThreads: 1 });
  const result = await pool.run(run).finally(() => pool.close());
  if (Array.isArray(result)) return result;
  const { error, name } = result;
  const known = ERROR_CLASSES.map((Class) => new Class(error.message)).find((revived) => revived.name === name);
  throw known ?? Object.assign(error, { name });
}
