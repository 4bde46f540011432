import type { SpillProblem } from './problem.js';
import { floatScratch, intScratch } from './scratch.js';

/**
 * What is left of a problem without the points that fit. A row is an overfull point, in preorder. A candidate is a
 * variable whose spill relieves some row; its spans are the runs of rows that it relieves, so its chads are punched out.
 * The arrays may be longer than their counts.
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
  readonly spanStart: Int32Array;
  readonly spanFrom: Int32Array;
  readonly spanTo: Int32Array;
  /** The first point that no spill set makes fit, or -1. */
  readonly overfullPoint: number;
}

const work = {
  rowsBefore: intScratch(),
  pointOfRow: intScratch(),
  need: intScratch(),
  room: intScratch(),
  variableOfCandidate: intScratch(),
  weights: floatScratch(),
  spanStart: intScratch(),
  spanFrom: intScratch(),
  spanTo: intScratch(),
};

/** Linear in points, runs and chads. The result borrows its arrays: the next call overwrites them. */
export function findOverload(problem: SpillProblem): Overload {
  const { registers, occupied, runStart, runFrom, runTo, chadStart, chads } = problem;
  const pointCount = problem.parents.length;
  const variableCount = problem.weights.length;
  const runCount = runStart[variableCount];

  // Holds each point's change in pressure until the sweep replaces it by the number of rows before the point.
  const rowsBefore = work.rowsBefore.takeZeroed(pointCount + 1);
  for (let run = 0; run < runCount; run++) {
    rowsBefore[runFrom[run]]++;
    rowsBefore[runTo[run]]--;
  }
  const pointOfRow = work.pointOfRow.take(pointCount);
  const need = work.need.take(pointCount);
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

  const room = work.room.take(rowCount);
  for (let row = 0; row < rowCount; row++) room[row] = registers - occupied[pointOfRow[row]];

  const variableOfCandidate = work.variableOfCandidate.take(variableCount);
  const weights = work.weights.take(variableCount);
  const spanStart = work.spanStart.take(variableCount + 1);
  const spanFrom = work.spanFrom.take(runCount + chadStart[variableCount]);
  const spanTo = work.spanTo.take(runCount + chadStart[variableCount]);
  let candidateCount = 0;
  let spanCount = 0;
  spanStart[0] = 0;
  for (let variable = 0; rowCount > 0 && variable < variableCount; variable++) {
    const firstSpan = spanCount;
    const chadEnd = chadStart[variable + 1];
    let chad = chadStart[variable];
    for (let run = runStart[variable]; run < runStart[variable + 1]; run++) {
      const runEnd = rowsBefore[runTo[run]];
      let from = rowsBefore[runFrom[run]];
      while (from < runEnd) {
        while (chad < chadEnd && rowsBefore[chads[chad] + 1] <= from) chad++;
        while (chad < chadEnd && rowsBefore[chads[chad] + 1] === rowsBefore[chads[chad]]) chad++;
        const to = chad < chadEnd ? Math.min(rowsBefore[chads[chad]], runEnd) : runEnd;
        if (to < runEnd) room[to]--;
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
    variableOfCandidate[candidateCount++] = variable;
    spanStart[candidateCount] = spanCount;
  }

  let overfullPoint = -1;
  for (let row = rowCount - 1; row >= 0; row--) if (room[row] < 0) overfullPoint = pointOfRow[row];
  return {
    rowCount,
    pointOfRow,
    need,
    room,
    candidateCount,
    variableOfCandidate,
    weights,
    spanStart,
    spanFrom,
    spanTo,
    overfullPoint,
  };
}

/** What was decided for a candidate, in an array with an entry for each. */
export const UNDECIDED = 0;
export const SPILLED = 1;
export const KEPT = 2;

/** The variables of the candidates marked `SPILLED`, rising. */
export function spilledVariables(overload: Overload, fates: Int32Array): number[] {
  const spilled: number[] = [];
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    if (fates[candidate] === SPILLED) spilled.push(overload.variableOfCandidate[candidate]);
  }
  return spilled;
}

/** Whether each candidate relieves one unbroken run of rows, as on a basic block without holes. */
export function hasOnlyIntervals(overload: Overload): boolean {
  return overload.spanStart[overload.candidateCount] === overload.candidateCount;
}

export function greatestNeed(overload: Overload): number {
  let greatest = 0;
  for (let row = 0; row < overload.rowCount; row++) greatest = Math.max(greatest, overload.need[row]);
  return greatest;
}

/** The number of pairs of a row and a candidate that relieves it. */
export function entryCount(overload: Overload): number {
  let entries = 0;
  for (let row = 0; row < overload.rowCount; row++) entries += overload.need[row] + overload.room[row];
  return entries;
}

/** Each row's candidates, rising: `members[start[row]]` up to `members[start[row + 1]]`. Takes `entryCount` space. */
export function candidatesByRow(overload: Overload): { readonly start: Int32Array; readonly members: Int32Array } {
  const { rowCount, need, room, spanStart, spanFrom, spanTo } = overload;
  const start = new Int32Array(rowCount + 1);
  for (let row = 0; row < rowCount; row++) start[row + 1] = start[row] + need[row] + room[row];
  const next = start.slice();
  const members = new Int32Array(start[rowCount]);
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++) {
      for (let row = spanFrom[span]; row < spanTo[span]; row++) members[next[row]++] = candidate;
    }
  }
  return { start, members };
}
