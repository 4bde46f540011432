import { Fate, type Overload } from './overload.js';

/** For each row, the units of the candidates with the given fate that relieve it. */
function countPerRow(overload: Overload, fates: Int32Array, fate: Fate): Int32Array {
  const { rowCount, widths, spanStart, spanFrom, spanTo } = overload;
  const counts = new Int32Array(rowCount + 1);
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    if (fates[candidate] !== fate) continue;
    const width = widths ? widths[candidate] : 1;
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++) {
      counts[spanFrom[span]] += width;
      counts[spanTo[span]] -= width;
    }
  }
  for (let row = 1; row < rowCount; row++) counts[row] += counts[row - 1];
  return counts;
}

/**
 * What remains once `fates` are carried out and the rows marked in `ignored` are left out. Rows that now fit go too,
 * and so do candidates that relieve no remaining row: they are kept. Linear.
 */
export function narrow(overload: Overload, fates: Int32Array, ignored?: Uint8Array): Overload {
  const spilledAt = countPerRow(overload, fates, Fate.Spilled);
  const keptAt = countPerRow(overload, fates, Fate.Kept);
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

  const spanCount = overload.spanStart[overload.candidateCount];
  const columns = {
    variableOfCandidate: new Int32Array(overload.candidateCount),
    weights: new Float64Array(overload.candidateCount),
    widths: overload.widths && new Uint8Array(overload.candidateCount),
    spanStart: new Int32Array(overload.candidateCount + 1),
    spanFrom: new Int32Array(spanCount),
    spanTo: new Int32Array(spanCount),
  };
  const candidateCount = renumberCandidates(overload, rowsBefore, fates, columns);
  return { rowCount, pointOfRow, need, room, candidateCount, ...columns, overfullPoint: -1 };
}

type CandidateColumns = Pick<
  Overload,
  'variableOfCandidate' | 'weights' | 'widths' | 'spanStart' | 'spanFrom' | 'spanTo'
>;

/**
 * Writes the undecided candidates that still relieve a row, with their rows renumbered by `rowsBefore`, and returns how
 * many they are. The columns may be the overload's own.
 */
export function renumberCandidates(
  overload: Overload,
  rowsBefore: Int32Array,
  fates: Int32Array | undefined,
  { variableOfCandidate, weights, widths, spanStart, spanFrom, spanTo }: CandidateColumns,
): number {
  let candidateCount = 0;
  let spanCount = 0;
  for (let old = 0, end = 0; old < overload.candidateCount; old++) {
    const start = end;
    end = overload.spanStart[old + 1];
    if (fates !== undefined && fates[old] !== Fate.Undecided) continue;
    const firstSpan = spanCount;
    for (let span = start; span < end; span++) {
      const from = rowsBefore[overload.spanFrom[span]];
      const to = rowsBefore[overload.spanTo[span]];
      if (from === to) continue;
      if (spanCount === firstSpan || spanTo[spanCount - 1] < from) spanFrom[spanCount++] = from;
      spanTo[spanCount - 1] = to;
    }
    if (spanCount === firstSpan) continue;
    variableOfCandidate[candidateCount] = overload.variableOfCandidate[old];
    weights[candidateCount] = overload.weights[old];
    if (widths && overload.widths) widths[candidateCount] = overload.widths[old];
    spanStart[++candidateCount] = spanCount;
  }
  return candidateCount;
}
