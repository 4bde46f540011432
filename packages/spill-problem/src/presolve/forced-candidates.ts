import { bucketsOf } from '@spillway/arrays';
import { Fate, type Overload } from '../overload.js';

/** Spills every candidate of a row that has no room for it. Linear. */
export function spillWhereNoRoom(overload: Overload): Int32Array {
  const { rowCount, room, widths, spanStart, spanFrom, spanTo } = overload;
  const fates = new Int32Array(overload.candidateCount);
  const fullBefore = new Int32Array(rowCount + 1);
  for (const width of widths ? [1, 2, 4] : [1]) {
    for (let row = 0; row < rowCount; row++) fullBefore[row + 1] = fullBefore[row] + (room[row] < width ? 1 : 0);
    for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
      if (widths && widths[candidate] !== width) continue;
      for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++) {
        if (fullBefore[spanTo[span]] > fullBefore[spanFrom[span]]) fates[candidate] = Fate.Spilled;
      }
    }
  }
  return fates;
}

const COMPARISON_BUDGET = 1 << 25;

/**
 * A candidate is a better spill than another when it weighs no more, is no narrower and relieves all the other's rows.
 * Exchanging the two never hurts, so some optimal set spills a candidate only with all its betters. In that set
 *
 * - a candidate is spilled if its worse ones alone would leave it no room in one of its rows, and
 * - a candidate is kept if its betters alone meet the need of all its rows.
 *
 * Comparison stops at a fixed budget, which only makes both rules find less.
 */
export function decideByExchange(overload: Overload): Int32Array {
  const { rowCount, candidateCount, need, room, weights, spanStart, spanFrom, spanTo } = overload;
  const widths = overload.widths ?? new Uint8Array(candidateCount).fill(1);
  const { first, next } = bucketsOf(candidateCount, rowCount, (candidate) => spanFrom[spanStart[candidate]]);
  const fates = new Int32Array(candidateCount);
  const betterUnits = new Int32Array(candidateCount);
  const mostNeeded = new Int32Array(candidateCount);
  const worseChange = new Int32Array(rowCount + 1);
  let budget = COMPARISON_BUDGET;
  let better = 0;
  for (; better < candidateCount && budget > 0; better++) {
    let worseHere = 0;
    for (let span = spanStart[better]; span < spanStart[better + 1]; span++) {
      for (let row = spanFrom[span]; row < spanTo[span]; row++, budget--) {
        for (let worse = first[row]; worse >= 0; worse = next[worse], budget--) {
          if (worse === better || weights[worse] < weights[better] || widths[worse] > widths[better]) continue;
          if (!contains(overload, better, span, worse)) continue;
          const isTwin =
            weights[worse] === weights[better] &&
            widths[worse] === widths[better] &&
            contains(overload, worse, spanStart[worse], better);
          if (isTwin && worse < better) continue;
          betterUnits[worse] += widths[better];
          for (let inner = spanStart[worse]; inner < spanStart[worse + 1]; inner++) {
            worseChange[spanFrom[inner]] += widths[worse];
            worseChange[spanTo[inner]] -= widths[worse];
          }
        }
        worseHere += worseChange[row];
        worseChange[row] = 0;
        if (worseHere + widths[better] > room[row]) fates[better] = Fate.Spilled;
        mostNeeded[better] = Math.max(mostNeeded[better], need[row]);
      }
      worseHere += worseChange[spanTo[span]];
      worseChange[spanTo[span]] = 0;
    }
  }
  for (let compared = 0; compared < better; compared++) {
    if (betterUnits[compared] >= mostNeeded[compared]) fates[compared] = Fate.Kept;
  }
  return fates;
}

/** Whether the spans of `outer`, from `outerSpan` on, hold every row of `inner`. */
function contains(overload: Overload, outer: number, outerSpan: number, inner: number): boolean {
  const { spanStart, spanFrom, spanTo } = overload;
  const end = spanStart[outer + 1];
  for (let span = spanStart[inner]; span < spanStart[inner + 1]; span++) {
    while (outerSpan < end && spanTo[outerSpan] < spanTo[span]) outerSpan++;
    if (outerSpan === end || spanFrom[outerSpan] > spanFrom[span]) return false;
  }
  return true;
}
