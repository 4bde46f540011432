import { bucketsOf, MinHeap } from '@spillway/arrays';
import { type ExactSolver, Fate, type Overload } from '@spillway/spill-problem';
import { intervalSolver } from './interval-solver.js';

/** Theorem 5: going from Ω to Ω − 1 is a lightest cover of the fullest points, found by dynamic programming. O(n log n). */
export const incrementalDp: ExactSolver = intervalSolver({
  name: 'incremental-dp',
  alsoRequires: ['incremental'],
  chooseOptimally: coverByIntervals,
});

/**
 * The lightest set of intervals that touches every row. The best cover of the rows up to one ends with an
 * interval through that row, after the best cover of the rows before that interval.
 */
function coverByIntervals({ rowCount, candidateCount, weights, spanFrom, spanTo }: Overload): Int32Array {
  const { first, next } = bucketsOf(candidateCount, rowCount, (interval) => spanFrom[interval]);
  const lastInterval = new Int32Array(rowCount);
  const covers = new MinHeap();
  for (let row = 0, costBefore = 0; row < rowCount; row++) {
    for (let interval = first[row]; interval >= 0; interval = next[interval]) {
      covers.push(interval, costBefore + weights[interval]);
    }
    while (spanTo[covers.top] <= row) covers.pop();
    lastInterval[row] = covers.top;
    costBefore = covers.topKey;
  }
  const fates = new Int32Array(candidateCount);
  for (let row = rowCount - 1; row >= 0; row = spanFrom[lastInterval[row]] - 1) fates[lastInterval[row]] = Fate.Spilled;
  return fates;
}
