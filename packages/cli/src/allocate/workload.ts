/** How much work a module is, and how many threads that pays for. Each thread has seconds of warming up to repay. */
import type { NamedOptions, Preset } from '@spillway/pipeline';
import { availableParallelism } from 'node:os';

/** The time of an instruction, text and checker included, as a multiple of its time with `jit`. */
const WORK_OF_AN_INSTRUCTION: Record<Preset, number> = { jit: 1, balanced: 1.5, aggressive: 4.5 };
const BOUND_FACTOR = 1.5;

/** The fewest instructions for one more thread. Text gains less from threads, since it must be handed over. */
const SHARE_OF_A_THREAD: Record<Preset, number> = { jit: 1_000_000, balanced: 800_000, aggressive: 90_000 };

/** Until then, a run is mostly warming up, and its pace says little. */
const SECONDS_TO_JUDGE = 1.5;
const SECONDS_FOR_A_THREAD = 4;

/** The preset whose pace these options have. */
function paceOf({ preset = 'balanced', spiller = [] }: NamedOptions): Preset {
  return [spiller].flat().some((name) => /^(ilp|auto)$|-dp$/.test(name)) ? 'aggressive' : preset;
}

export const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);

/** Whether size says much of time. A search, or a solver of another kind than the preset's, may take long on little. */
export function isPredictable({ preset, spiller = [], effort }: NamedOptions): boolean {
  return preset !== 'aggressive' && spiller.length === 0 && effort === undefined;
}

/** For functions of these numbers of instructions, in units of one instruction with `jit`. */
export function workOf(sizes: readonly number[], options: NamedOptions): number {
  return sum(sizes) * WORK_OF_AN_INSTRUCTION[paceOf(options)] * (options.bound ? BOUND_FACTOR : 1);
}

/** How many workers pay from the start, beside the main thread. The largest function is one thread's work regardless. */
export function workersBySize(jobs: number, sizes: readonly number[], options: NamedOptions): number {
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const paying = Math.floor((sum(sizes) - largest) / SHARE_OF_A_THREAD[paceOf(options)]);
  return Math.min(mostWorkers(jobs), paying);
}

/** How many pay now that `shareDone` of the instructions took `seconds`. Only a search can be much slower than its size says. */
export function workersByPace(jobs: number, seconds: number, shareDone: number, options: NamedOptions): number {
  if (paceOf(options) !== 'aggressive' || seconds < SECONDS_TO_JUDGE || !(shareDone > 0)) return 0;
  const secondsLeft = (seconds * (1 - shareDone)) / shareDone;
  return Math.min(mostWorkers(jobs), Math.floor(secondsLeft / SECONDS_FOR_A_THREAD));
}

function mostWorkers(jobs: number): number {
  return Math.min(jobs, availableParallelism()) - 1;
}
