import { bucketsOf, MinHeap } from '@spillway/arrays';
import { type ExactSolver, Fate, type Overload } from '@spillway/spill-problem';
import { intervalSolver } from './interval-solver.js';

/**
 * Theorem 1: at the first overloaded point, spill the interval that ends last. Any other choice there frees no later
 * point that this one does not, so with equal weights an exchange shows it optimal. O(n log n).
 */
export const furthestFirst: ExactSolver = intervalSolver({
  name: 'furthest-first',
  alsoRequires: ['unweighted'],
  chooseOptimally: evictFurthest,
});

/**
 * Belady's rule. Walks the rows in preorder and, while one is overloaded, spills the candidate that relieves it and the
 * most rows still to come. On intervals that is the one that ends last. Weights play no part. O(s log s) for s spans.
 */
function evictFurthest(overload: Overload): Int32Array {
  const { rowCount, candidateCount, need, spanStart, spanFrom, spanTo } = overload;
  const spanCount = spanStart[candidateCount];
  const owner = new Int32Array(spanCount);
  // Where a span would end if its candidate's later spans followed without a gap.
  const reach = new Int32Array(spanCount);
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    for (let span = spanStart[candidate + 1] - 1, laterRows = 0; span >= spanStart[candidate]; span--) {
      owner[span] = candidate;
      reach[span] = spanTo[span] + laterRows;
      laterRows += spanTo[span] - spanFrom[span];
    }
  }

  const { first, next } = bucketsOf(spanCount, rowCount, (span) => spanFrom[span]);
  const fates = new Int32Array(candidateCount);
  const reliefEnding = new Int32Array(rowCount + 1);
  const started = new MinHeap();
  for (let row = 0, relief = 0; row < rowCount; row++) {
    relief -= reliefEnding[row];
    for (let span = first[row]; span >= 0; span = next[span]) {
      if (fates[owner[span]] !== Fate.Spilled) started.push(span, -reach[span]);
      else {
        relief++;
        reliefEnding[spanTo[span]]++;
      }
    }
    while (relief < need[row]) {
      const span = started.pop();
      if (spanTo[span] <= row) continue;
      fates[owner[span]] = Fate.Spilled;
      relief++;
      reliefEnding[spanTo[span]]++;
    }
  }
  return fates;
}
