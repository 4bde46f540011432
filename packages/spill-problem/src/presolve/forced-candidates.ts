import { KEPT, type Overload, SPILLED } from '../overload.js';
import { bucketsOf } from '../tree.js';

/** Spills every candidate of a row without room. Linear. */
export function spillWhereNoRoom(overload: Overload): Int32Array {
  const { rowCount, room, spanStart, spanFrom, spanTo } = overload;
  const fullBefore = new Int32Array(rowCount + 1);
  for (let row = 0; row < rowCount; row++) fullBefore[row + 1] = fullBefore[row] + (room[row] === 0 ? 1 : 0);
  const fates = new Int32Array(overload.candidateCount);
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++) {
      if (fullBefore[spanTo[span]] > fullBefore[spanFrom[span]]) fates[candidate] = SPILLED;
    }
  }
  return fates;
}

const COMPARISON_BUDGET = 1 << 25;

/**
 * A candidate is a better spill than another when it weighs no more and relieves all the other's rows. Exchanging the
 * two never hurts, so some optimal set spills a candidate only with all its betters. In that set
 *
 * - a candidate is spilled if its worse ones alone would fill one of its rows, and
 * - a candidate is kept if its betters alone meet the need of all its rows.
 *
 * Comparison stops at a fixed budget, which only makes both rules find less.
 */
export function decideByExchange(overload: Overload): Int32Array {
  const { rowCount, candidateCount, need, room, weights, spanStart, spanFrom, spanTo } = overload;
  const { first, next } = bucketsOf(candidateCount, rowCount, (candidate) => spanFrom[spanStart[candidate]]);
  const fates = new Int32Array(candidateCount);
  const betterCount = new Int32Array(candidateCount);
  const mostNeeded = new Int32Array(candidateCount);
  const worseChange = new Int32Array(rowCount + 1);
  let budget = COMPARISON_BUDGET;
  let better = 0;
  for (; better < candidateCount && budget > 0; better++) {
    let worseHere = 0;
    for (let span = spanStart[better]; span < spanStart[better + 1]; span++) {
      for (let row = spanFrom[span]; row < spanTo[span]; row++, budget--) {
        for (let worse = first[row]; worse >= 0; worse = next[worse], budget--) {
          if (worse === better || weights[worse] < weights[better] || !contains(overload, better, span, worse))
            continue;
          const isTwin = weights[worse] === weights[better] && contains(overload, worse, spanStart[worse], better);
          if (isTwin && worse < better) continue;
          betterCount[worse]++;
          for (let inner = spanStart[worse]; inner < spanStart[worse + 1]; inner++) {
            worseChange[spanFrom[inner]]++;
            worseChange[spanTo[inner]]--;
          }
        }
        worseHere += worseChange[row];
        worseChange[row] = 0;
        if (worseHere >= room[row]) fates[better] = SPILLED;
        mostNeeded[better] = Math.max(mostNeeded[better], need[row]);
      }
      worseHere += worseChange[spanTo[span]];
      worseChange[spanTo[span]] = 0;
    }
  }
  for (let compared = 0; compared < better; compared++) {
    if (betterCount[compared] >= mostNeeded[compared]) fates[compared] = KEPT;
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
