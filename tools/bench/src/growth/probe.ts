import type { MachineFunction, Target } from '@spillway/ir';
import { allocate, type Preset } from '@spillway/pipeline';
import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { bestSeconds } from '../statistics.js';

export const PROBE_COMMAND = 'growth-probe';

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

/** Measures one function. It runs in a process of its own, so that the peak of memory is this function's. */
export function probe(file: string, preset: Preset): ProbeResult {
  const idle = peakMegabytes();
  const { fn, target } = deserialize(readFileSync(file)) as ProbeInput;
  const work = (): unknown => allocate(fn, target, { preset, check: false });
  const first = bestSeconds(1, work);
  const megabytes = peakMegabytes() - idle;
  const repeats = Math.min(30, Math.floor(10 / first));
  return { seconds: Math.min(first, bestSeconds(repeats, work)), megabytes };
}
