import { WORKER_SCRIPT } from '../command-file.js';
import type { Assignment } from '../worker.js';
import { allocateFunction, type Allocated, type Failure, type Outcome, type Settings } from './allocate-function.js';
import { describeFailure } from './fault.js';
import type { Module, FunctionSource } from './formats.js';
import { Worklist } from './worklist.js';
import { sum, workersByPace, workersBySize } from './workload.js';

/** A worker has its next functions at hand, since this thread hands out none while it allocates. */
const FUNCTIONS_PER_WORKER = 4;

/**
 * The workers start on the largest functions, so that none is left for the end. This thread goes on with the smallest,
 * which keeps it free to feed them. Only a few functions for each thread are in memory at once.
 */
async function finishWithWorkers(
  module: Module,
  settings: Settings,
  workers: number,
  worklist: Worklist,
): Promise<void> {
  const { WorkerPool } = await import('@spillway/pipeline/workers');
  const pool = new WorkerPool<FunctionSource, Outcome>({
    script: WORKER_SCRIPT,
    data: { role: 'functions', settings } satisfies Assignment,
    mostThreads: workers,
    tasksPerThread: FUNCTIONS_PER_WORKER,
  });
  const lost = (error: unknown, index: number): Failure => ({
    ...describeFailure(error, `${settings.fileName}: ${module.functionNames[index]}`),
    snapshots: '',
  });
  async function feed(): Promise<void> {
    for (let index = worklist.takeLast(); index !== undefined; index = worklist.takeLast()) {
      worklist.finish(index, await pool.run(module.source(index)).catch((error: unknown) => lost(error, index)));
      // With few functions left, a queue at one worker would leave the other threads idle.
      if (feeders > workers && worklist.waiting < feeders) return void feeders--;
    }
  }
  async function work(): Promise<void> {
    for (let index = worklist.takeFirst(); index !== undefined; index = worklist.takeFirst()) {
      await new Promise(setImmediate);
      worklist.finish(index, await allocateFunction(module.source(index), settings));
    }
  }
  let feeders = Math.max(workers, Math.min(workers * FUNCTIONS_PER_WORKER, worklist.waiting >> 2));
  try {
    await Promise.all([work(), ...Array.from({ length: feeders }, feed)]);
  } finally {
    await pool.close();
  }
}

/** The functions' results in order, or the failure that comes first in the file. Workers start only once they will pay. */
export async function allocateModule(module: Module, settings: Settings, jobs: number): Promise<Allocated[] | Failure> {
  const { functionNames, functionSizes } = module;
  const order = [...functionNames.keys()];
  if (jobs > 1) order.sort((a, b) => functionSizes[a] - functionSizes[b]);
  const worklist = new Worklist(functionNames, order);
  const total = sum(functionSizes);
  const started = performance.now();
  try {
    let workers = workersBySize(jobs, functionSizes, settings.options);
    for (let done = 0; workers === 0 || worklist.waiting < 2;) {
      const index = worklist.takeFirst();
      if (index === undefined) return worklist.outcome;
      worklist.finish(index, await allocateFunction(module.source(index), settings));
      done += functionSizes[index];
      workers = workersByPace(jobs, (performance.now() - started) / 1000, done / total, settings.options);
    }
    await finishWithWorkers(module, settings, Math.min(workers, worklist.waiting - 1), worklist);
    return worklist.outcome;
  } finally {
    worklist.close();
  }
}
