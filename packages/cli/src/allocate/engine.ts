/**
 * A run starts cold, and V8 spends much of a short one optimising code that will not run long enough to repay it, once
 * for each thread. So the command tells V8 how hard to try.
 */
import type { NamedOptions } from '@spillway/pipeline';
import { workOf } from './workload.js';

/** The flags are V8's own and may change, so they are set only for the version that they were measured on. */
const MEASURED_V8 = '11.';

/** The flags for runs below an amount of work. Longer runs get V8's defaults, whose code is a tenth faster. */
const TIERS: readonly { below: number; flags: readonly string[] }[] = [
  { below: 5_000, flags: ['--no-opt'] },
  {
    below: 5_000_000,
    flags: ['--max-inlined-bytecode-size=60', '--max-inlined-bytecode-size-cumulative=100', '--no-turbo-loop-peeling'],
  },
];

let ownsProcess = false;

/** Flags hold for a whole process, so a program that merely calls `main` keeps its own. */
export function claimProcess(): void {
  ownsProcess = true;
}

export async function tuneEngine(sizes: readonly number[], options: NamedOptions): Promise<void> {
  if (!ownsProcess || !process.versions.v8.startsWith(MEASURED_V8)) return;
  const work = workOf(sizes, options);
  const { setFlagsFromString } = await import('node:v8');
  for (const flag of TIERS.find(({ below }) => work < below)?.flags ?? []) setFlagsFromString(flag);
}
