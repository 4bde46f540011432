import { firstAtLeast } from '@spillway/arrays';
import type { SpillProblem } from '@spillway/spill-problem';
import {
  chainParents,
  checkList,
  checkRegisters,
  quote,
  refuse,
  Roster,
  VariableList,
} from '@spillway/spill-problem/internal';

/** Live from `start` up to, but not at, `end`. The ends are any finite numbers: positions, cycles or times. */
export interface Interval {
  readonly start: number;
  readonly end: number;
  /** Positive; 1 by default. */
  readonly weight?: number;
  readonly name?: string;
}

/** The basic block whose variable `i` is `intervals[i]`, with a point for each distinct start. Throws `ProblemError`. */
export function intervalProblem(intervals: readonly Interval[], registers: number): SpillProblem {
  checkRegisters(registers);
  const roster = new Roster();
  const weights = Array.from(checkList(intervals, ['intervals']), (_, index) => {
    checkEnds(intervals[index], index);
    return roster.add(intervals[index], ['intervals', index]);
  });
  const starts = Float64Array.from(new Set(intervals.map(({ start }) => start))).sort();
  const list = new VariableList();
  intervals.forEach(({ start, end }, index) => {
    list.addRun(firstAtLeast(starts, 0, starts.length, start), firstAtLeast(starts, 0, starts.length, end));
    list.finishVariable(weights[index]);
  });
  const { names } = roster;
  const points = { parents: chainParents(starts.length), occupied: new Int32Array(starts.length) };
  return { registers, ...points, ...list.columns(), variableName: (variable) => names[variable] };
}

function checkEnds(interval: Interval, index: number): void {
  for (const key of ['start', 'end'] as const) {
    const value = interval?.[key];
    if (!Number.isFinite(value)) refuse(['intervals', index, key], `expected a finite number, found ${quote(value)}`);
  }
  if (interval.start >= interval.end) {
    refuse(['intervals', index], `end (${interval.end}) must be greater than start (${interval.start})`);
  }
}
