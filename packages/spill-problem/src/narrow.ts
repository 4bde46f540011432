import { KEPT, type Overload, SPILLED, UNDECIDED } from './overload.js';

/** For each row, how many candidates with the given fate relieve it. */
export function countPerRow(overload: Overload, fates: Int32Array, fate: number): Int32Array {
  const { rowCount, spanStart, spanFrom, spanTo } = overload;
  const counts = new Int32Array(rowCount + 1);
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    if (fates[candidate] !== fate) continue;
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++) {
      counts[spanFrom[span]]++;
      counts[spanTo[span]]--;
    }
  }
  for (let row = 1; row < rowCount; row++) counts[row] += counts[row - 1];
  return counts;
}

/**
 * What remains once `fates` are carried out and the rows marked in `ignored` are left out. Rows that now fit go too,
 * and so do candidates that relieve no remaining row: they are kept. Linear, and the result owns its arrays.
 */
export function narrow(overload: Overload, fates: Int32Array, ignored?: Uint8Array): Overload {
  const spilledAt = countPerRow(overload, fates, SPILLED);
  const keptAt = countPerRow(overload, fates, KEPT);
  const rowsBefore = new Int32Array(overload.rowCount + 1);
  const pointOfRow = new Int32Array(overload.rowCount);
  // A row moves only towards the front, so the counts can make way for the columns that are derived from them.
  const need = spilledAt;
  const room = keptAt;
  let rowCount = 0;
  for (let row = 0; row < overload.rowCount; row++) {
    if (overload.need[row] > spilledAt[row] && !ignored?.[row]) {
      pointOfRow[rowCount] = overload.pointOfRow[row];
      need[rowCount] = overload.need[row] - spilledAt[row];
      room[rowCount++] = overload.room[row] - keptAt[row];
    }
    rowsBefore[row + 1] = rowCount;
  }

  const variableOfCandidate = new Int32Array(overload.candidateCount);
  const weights = new Float64Array(overload.candidateCount);
  const spanStart = new Int32Array(overload.candidateCount + 1);
  const spanFrom = new Int32Array(overload.spanStart[overload.candidateCount]);
  const spanTo = new Int32Array(spanFrom.length);
  let candidateCount = 0;
  let spanCount = 0;
  for (let old = 0; old < overload.candidateCount; old++) {
    if (fates[old] !== UNDECIDED) continue;
    const firstSpan = spanCount;
    for (let span = overload.spanStart[old]; span < overload.spanStart[old + 1]; span++) {
      const from = rowsBefore[overload.spanFrom[span]];
      const to = rowsBefore[overload.spanTo[span]];
      if (from === to) continue;
      if (spanCount === firstSpan || spanTo[spanCount - 1] < from) spanFrom[spanCount++] = from;
      spanTo[spanCount - 1] = to;
    }
    if (spanCount === firstSpan) continue;
    variableOfCandidate[candidateCount] = overload.variableOfCandidate[old];
    weights[candidateCount] = overload.weights[old];
    spanStart[++candidateCount] = spanCount;
  }
  const spans = { spanStart, spanFrom, spanTo };
  return {
    rowCount,
    pointOfRow,
    need,
    room,
    candidateCount,
    variableOfCandidate,
    weights,
    ...spans,
    overfullPoint: -1,
  };
}
