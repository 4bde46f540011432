import type { MachineFunction, Target } from '@spillway/ir';
import { allocate, type Preset } from '@spillway/pipeline';
import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { secondsOf, sum } from '../statistics.js';

export const PROBE_COMMAND = 'growth-probe';

/** How much of a turn each size runs before the clock starts. */
const WARM_UP_SHARE = 0.25;

export interface ProbeInput {
  readonly target: Target;
  readonly fn: MachineFunction;
}

export interface ProbeResult {
  readonly seconds: number;
  readonly megabytes: number;
}

/** `getrusage` would report the parent's peak, which a child inherits. */
function peakMegabytes(): number {
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))![1]) * 1024) / 1e6;
}

/**
 * Measures functions of rising size, in a process of its own so that each peak of memory is one function's. The best of
 * many short runs would leave out the garbage collections and the machine's slow spells that no long run escapes. So
 * the sizes take turns at equal numbers of instructions, and each time is a mean.
 */
export function probe(preset: Preset, files: readonly string[]): ProbeResult[] {
  const idle = peakMegabytes();
  const sizes = files.map((file) => {
    const { fn, target } = deserialize(readFileSync(file)) as ProbeInput;
    const work = (): unknown => allocate(fn, target, { preset, check: false });
    work();
    return { work, instructions: fn.instructionCount, megabytes: peakMegabytes() - idle, turns: [] as number[] };
  });
  const largest = Math.max(...sizes.map(({ instructions }) => instructions));
  for (const { work, instructions } of sizes) secondsOf(Math.floor((WARM_UP_SHARE * largest) / instructions), work);
  for (const { work, instructions, turns } of [...sizes, ...sizes.toReversed()]) {
    const runs = Math.round(largest / instructions);
    turns.push(secondsOf(runs, work) / runs);
  }
  return sizes.map(({ turns, megabytes }) => ({ seconds: sum(turns) / turns.length, megabytes }));
}
