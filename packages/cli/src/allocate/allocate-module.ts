import { setImmediate as nextTurn } from 'node:timers/promises';
import { allocatePiece, type Allocated, type Failure, type Outcome, type Settings } from './allocate-piece.js';
import type { Module, Piece } from './formats.js';
import { Worklist } from './worklist.js';

/** A worker has its next functions at hand, since this thread hands out none while it allocates. */
const PIECES_PER_WORKER = 4;

async function drain(
  worklist: Worklist,
  take: () => number | undefined,
  allocate: (index: number) => Promise<Outcome>,
): Promise<void> {
  for (let index = take(); index !== undefined; index = take()) worklist.finish(index, await allocate(index));
}

/**
 * The workers start on the largest functions, so that none is left for the end. This thread starts on the smallest,
 * which keeps it free to feed them. Only a few functions for each thread are in memory at once.
 */
async function allocateWithWorkers(
  module: Module,
  settings: Settings,
  workers: number,
  worklist: Worklist,
): Promise<void> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina<Piece, Outcome>({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: workers,
    maxThreads: workers,
    concurrentTasksPerWorker: PIECES_PER_WORKER,
    workerData: settings,
  });
  const feed = (): Promise<void> =>
    drain(
      worklist,
      () => worklist.takeLast(),
      (index) => pool.run(module.piece(index)),
    );
  const feeding = Array.from({ length: workers * PIECES_PER_WORKER }, feed);
  const own = drain(
    worklist,
    () => worklist.takeFirst(),
    async (index) => {
      await nextTurn();
      return allocatePiece(module.piece(index), settings);
    },
  );
  try {
    await Promise.all([own, ...feeding]);
  } finally {
    // A result that is already on its way when the pool goes is reported as an error.
    await pool.on('error', () => {}).destroy();
  }
}

/** The functions' results in order, or the failure that comes first in the file. With one thread, no worker starts. */
export async function allocateModule(
  module: Module,
  settings: Settings,
  threads: number,
): Promise<Allocated[] | Failure> {
  const { functionNames, functionSizes } = module;
  const order = [...functionNames.keys()];
  if (threads > 1) order.sort((a, b) => functionSizes[a] - functionSizes[b]);
  const worklist = new Worklist(functionNames, order);
  try {
    if (threads > 1) await allocateWithWorkers(module, settings, threads - 1, worklist);
    else
      await drain(
        worklist,
        () => worklist.takeFirst(),
        (index) => allocatePiece(module.piece(index), settings),
      );
  } finally {
    worklist.close();
  }
  return worklist.outcome;
}
