import type { SpillProblem } from './problem.js';
import { intScratch } from './scratch.js';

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
    spanStart,
    spanFrom,
    spanTo,
    overfullPoint,
  };
}
