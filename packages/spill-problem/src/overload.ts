import { bytes, floats, ints } from '@spillway/arrays';
import type { SpillProblem } from './problem.js';
import { stackLevels, widthsOf } from './widths.js';

/**
 * What is left of a problem without the points that fit. A row is an overloaded point, in preorder. A candidate is a
 * variable whose spill relieves some row; its spans are the runs of rows that it relieves, so its chads are punched out.
 * The arrays may be longer than their counts.
 *
 * With widths, `need` and `room` count units, and a candidate relieves a row by its width. Rows for the room of widths 2
 * and 4 follow the others, with `pointOfRow` raised by once or twice the number of points.
 */
export interface Overload {
  readonly rowCount: number;
  readonly pointOfRow: Int32Array;
  /** How many of each row's candidates must be spilled. */
  readonly need: Int32Array;
  /** How many of them can be kept. */
  readonly room: Int32Array;
  readonly candidateCount: number;
  readonly variableOfCandidate: Int32Array;
  readonly weights: Float64Array;
  /** Absent if each candidate takes one unit. */
  readonly widths: Uint8Array | undefined;
  readonly spanStart: Int32Array;
  readonly spanFrom: Int32Array;
  readonly spanTo: Int32Array;
  /** The first point that no spill set makes fit, or -1. */
  readonly overfullPoint: number;
}

/** Linear in points, runs and chads. */
export function findOverload(problem: SpillProblem): Overload {
  const { registers } = problem;
  const givenWidths = widthsOf(problem);
  const { occupied, runStart, runFrom, runTo, chadStart, chads } = givenWidths
    ? stackLevels(problem, givenWidths)
    : problem;
  const pointCount = givenWidths ? occupied.length : problem.parents.length;
  const variableCount = problem.weights.length;
  const runCount = runStart[variableCount];

  // Holds each point's change in pressure until the sweep replaces it by the number of rows before the point.
  const rowsBefore = ints(pointCount + 1);
  for (let variable = 0, run = 0; variable < variableCount; variable++) {
    const width = givenWidths ? givenWidths[variable] : 1;
    for (const end = runStart[variable + 1]; run < end; run++) {
      rowsBefore[runFrom[run]] += width;
      rowsBefore[runTo[run]] -= width;
    }
  }
  const pointOfRow = ints(pointCount);
  const need = ints(pointCount);
  let rowCount = 0;
  for (let point = 0, live = 0; point < pointCount; point++) {
    live += rowsBefore[point];
    rowsBefore[point] = rowCount;
    const excess = live + occupied[point] - registers;
    if (excess <= 0) continue;
    pointOfRow[rowCount] = point;
    need[rowCount++] = excess;
  }
  rowsBefore[pointCount] = rowCount;

  const room = ints(rowCount);
  for (let row = 0; row < rowCount; row++) room[row] = registers - occupied[pointOfRow[row]];

  const variableOfCandidate = ints(variableCount);
  const weights = floats(variableCount);
  const widths = givenWidths && bytes(variableCount);
  const spanStart = ints(variableCount + 1);
  const spanFrom = ints(runCount + chadStart[variableCount]);
  const spanTo = ints(runCount + chadStart[variableCount]);
  let candidateCount = 0;
  let spanCount = 0;
  for (let variable = 0; rowCount > 0 && variable < variableCount; variable++) {
    const firstSpan = spanCount;
    const width = givenWidths ? givenWidths[variable] : 1;
    const chadEnd = chadStart[variable + 1];
    let chad = chadStart[variable];
    for (let run = runStart[variable]; run < runStart[variable + 1]; run++) {
      const runEnd = rowsBefore[runTo[run]];
      let from = rowsBefore[runFrom[run]];
      while (from < runEnd) {
        while (chad < chadEnd && rowsBefore[chads[chad] + 1] <= from) chad++;
        while (chad < chadEnd && rowsBefore[chads[chad] + 1] === rowsBefore[chads[chad]]) chad++;
        const to = chad < chadEnd ? Math.min(rowsBefore[chads[chad]], runEnd) : runEnd;
        if (to < runEnd) room[to] -= width;
        if (spanCount > firstSpan && spanTo[spanCount - 1] === from) spanTo[spanCount - 1] = to;
        else if (from < to) {
          spanFrom[spanCount] = from;
          spanTo[spanCount++] = to;
        }
        from = to + 1;
      }
    }
    if (spanCount === firstSpan) continue;
    weights[candidateCount] = problem.weights[variable];
    if (widths) widths[candidateCount] = width;
    variableOfCandidate[candidateCount++] = variable;
    spanStart[candidateCount] = spanCount;
  }

  let overfullPoint = -1;
  for (let row = rowCount - 1; row >= 0; row--)
    if (room[row] < 0) overfullPoint = pointOfRow[row] % problem.parents.length;
  return {
    rowCount,
    pointOfRow,
    need,
    room,
    candidateCount,
    variableOfCandidate,
    weights,
    widths,
    spanStart,
    spanFrom,
    spanTo,
    overfullPoint,
  };
}

/** What was decided for a candidate, in an array with an entry for each. */
export enum Fate {
  Undecided = 0,
  Spilled = 1,
  Kept = 2,
}

/** The variables of the candidates marked `Fate.Spilled`, rising. */
export function spilledVariables(overload: Overload, fates: Int32Array): number[] {
  const spilled: number[] = [];
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    if (fates[candidate] === Fate.Spilled) spilled.push(overload.variableOfCandidate[candidate]);
  }
  return spilled;
}

export function greatestNeed(overload: Overload): number {
  let greatest = 0;
  for (let row = 0; row < overload.rowCount; row++) greatest = Math.max(greatest, overload.need[row]);
  return greatest;
}

/** The number of pairs of a row and a candidate that relieves it. */
export function entryCount({ candidateCount, spanStart, spanFrom, spanTo }: Overload): number {
  let entries = 0;
  for (let span = 0; span < spanStart[candidateCount]; span++) entries += spanTo[span] - spanFrom[span];
  return entries;
}

/** Each row's candidates, rising: `members[start[row]]` up to `members[start[row + 1]]`. Takes `entryCount` space. */
export function candidatesByRow(overload: Overload): { readonly start: Int32Array; readonly members: Int32Array } {
  const { rowCount, spanStart, spanFrom, spanTo } = overload;
  const change = new Int32Array(rowCount + 1);
  for (let span = 0; span < spanStart[overload.candidateCount]; span++) {
    change[spanFrom[span]]++;
    change[spanTo[span]]--;
  }
  const start = new Int32Array(rowCount + 1);
  for (let row = 0, count = 0; row < rowCount; row++) start[row + 1] = start[row] + (count += change[row]);
  const next = start.slice();
  const members = new Int32Array(start[rowCount]);
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++) {
      for (let row = spanFrom[span]; row < spanTo[span]; row++) members[next[row]++] = candidate;
    }
  }
  return { start, members };
}
