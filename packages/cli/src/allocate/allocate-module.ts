import { Progress } from '../io/progress.js';
import { allocatePiece, type Allocated, type Failure, type Outcome, type Settings } from './allocate-piece.js';
import type { Module, Piece } from './formats.js';

type Lane = (piece: Piece) => Promise<Outcome>;

/**
 * Each lane takes the next function when it is free, so only as many are in memory as there are lanes. Of several
 * failures the one returned is the first in the file, as with one lane.
 */
async function runLanes(module: Module, lanes: readonly Lane[]): Promise<Allocated[] | Failure> {
  const { functionNames } = module;
  const progress = new Progress(functionNames.length);
  const results: Allocated[] = [];
  let failure: Failure | undefined;
  let end = functionNames.length;
  let next = 0;
  let done = 0;
  const drain = async (lane: Lane): Promise<void> => {
    while (next < end) {
      const index = next++;
      progress.show(done, functionNames[index]);
      const outcome = await lane(module.piece(index));
      done++;
      if (outcome.snapshots) {
        progress.clear();
        process.stderr.write(outcome.snapshots);
      }
      if (outcome.kind === 'allocated') results[index] = outcome;
      else if (index < end) [failure, end] = [outcome, index];
    }
  };
  try {
    await Promise.all(lanes.map(drain));
  } finally {
    progress.clear();
  }
  return failure ?? results;
}

/** The functions' results in order. With one thread, no worker starts. */
export async function allocateModule(
  module: Module,
  settings: Settings,
  threads: number,
): Promise<Allocated[] | Failure> {
  if (threads <= 1) return runLanes(module, [(piece) => allocatePiece(piece, settings)]);
  const { Piscina } = await import('piscina');
  const filename = new URL('./worker.js', import.meta.url).href;
  const pool = new Piscina<Piece, Outcome>({
    filename,
    minThreads: threads,
    maxThreads: threads,
    workerData: settings,
  });
  try {
    return await runLanes(
      module,
      new Array<Lane>(threads).fill((piece) => pool.run(piece)),
    );
  } finally {
    // A result that is already on its way when the pool goes is reported as an error.
    await pool.on('error', () => {}).destroy();
  }
}
