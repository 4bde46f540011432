/**
 * A run starts cold, and V8 spends much of a short one optimising code that will not run long enough to repay it, once
 * for each thread. So the command tells V8 how hard to try.
 */
import type { NamedOptions } from '@spillway/pipeline';
import { ownsProcess } from '../own-process.js';
import { isPredictable, workOf } from './workload.js';

/** The flags are V8's own and may change, so they are set only for the version that they were measured on. */
const MEASURED_V8 = '11.';

/** In the units of `workOf`. A long run gets V8's defaults, whose code is a tenth faster. */
const BRIEF_RUN = 4_000;
const LONG_RUN = 5_000_000;

const LIGHT_OPTIMISATION = [
  '--max-inlined-bytecode-size=60',
  '--max-inlined-bytecode-size-cumulative=100',
  '--no-turbo-loop-peeling',
];

function flagsFor(sizes: readonly number[], options: NamedOptions): string[] {
  const work = workOf(sizes, options);
  if (work < BRIEF_RUN && isPredictable(options)) return ['--no-opt'];
  if (work >= LONG_RUN) return [];
  return LIGHT_OPTIMISATION;
}

async function setFlags(flags: readonly string[]): Promise<void> {
  if (!ownsProcess() || !process.versions.v8.startsWith(MEASURED_V8)) return;
  const { setFlagsFromString } = await import('node:v8');
  for (const flag of flags) setFlagsFromString(flag);
}

export function tuneEngine(sizes: readonly number[], options: NamedOptions): Promise<void> {
  return setFlags(flagsFor(sizes, options));
}

/** Few builds are a long run. */
export function tuneEngineForServer(): Promise<void> {
  return setFlags(LIGHT_OPTIMISATION);
}
