import { MinHeap } from '../min-heap.js';
import { narrow } from '../narrow.js';
import { greatestNeed, hasOnlyIntervals, type Overload, SPILLED, spilledVariables } from '../overload.js';
import { bucketsOf, firstAtLeast } from '../tree.js';
import { chooseGreedily } from './greedy.js';

/**
 * Theorem 5: the lightest set of intervals that touches every row. The best cover of the rows up to one ends with an
 * interval through that row, after the best cover of the rows before that interval. O(n log n).
 */
export function coverByIntervals({ rowCount, candidateCount, weights, spanFrom, spanTo }: Overload): Int32Array {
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
  for (let row = rowCount - 1; row >= 0; row = spanFrom[lastInterval[row]] - 1) fates[lastInterval[row]] = SPILLED;
  return fates;
}

/**
 * Lowers Ω by one, again and again. A step spills one candidate at each of the most overfull rows: the cheapest such
 * set where the candidates are intervals over those rows, and a greedy one elsewhere, since there a step is NP-complete
 * (Theorems 6 and 9). Even optimal steps can miss the optimum. Ω − r steps, each near-linear.
 */
export function lowerStepByStep(whole: Overload): Int32Array {
  const spilled = new Int32Array(whole.candidateCount);
  for (let rest = whole; rest.rowCount > 0; rest = narrow(whole, spilled)) {
    const peak = greatestNeed(rest);
    const belowPeak = new Uint8Array(rest.rowCount).map((_, row) => (rest.need[row] < peak ? 1 : 0));
    const peaks = narrow(rest, new Int32Array(rest.candidateCount), belowPeak);
    const step = { ...peaks, need: peaks.need.map(() => 1), room: peaks.room.map((room) => room + peak - 1) };
    const fates = hasOnlyIntervals(step) ? coverByIntervals(step) : chooseGreedily(step).fates;
    const variables = whole.variableOfCandidate.subarray(0, whole.candidateCount);
    for (const variable of spilledVariables(step, fates)) spilled[firstAtLeast(variables, variable)] = SPILLED;
  }
  return spilled;
}
