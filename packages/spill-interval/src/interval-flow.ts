import { type ExactSolver, Fate, greatestNeed, type Overload } from '@spillway/spill-problem';
import { FlowNetwork } from './flow-network.js';
import { intervalSolver } from './interval-solver.js';

/** Theorem 2: the totally unimodular program for weighted intervals, as a minimum-cost flow. O((Ω − r) n log n). */
export const intervalFlow: ExactSolver = intervalSolver({
  name: 'interval-flow',
  alsoRequires: [],
  chooseOptimally: coverByFlow,
  passes: (overload) => 1 + greatestNeed(overload),
});

/**
 * The lightest set of intervals that covers each row as often as it needs.
 *
 * Nodes lie between the rows, and k units of flow, the greatest need, go from the first to the last. A unit crosses rows on
 * an interval, at its weight; or crosses one row for free, which k − need units may do; or steps back for free. So at
 * least `need` units cross each row on intervals, and any cover carries such a flow. Integral capacities give an
 * integral flow, which is the total unimodularity of Theorem 2 at work.
 */
function coverByFlow(overload: Overload): Int32Array {
  const { rowCount, candidateCount, need, weights, spanFrom, spanTo } = overload;
  const units = greatestNeed(overload);
  const network = new FlowNetwork(rowCount + 1, candidateCount + 2 * rowCount);
  const arcs = Int32Array.from({ length: candidateCount }, (_, interval) =>
    network.addArc(spanFrom[interval], spanTo[interval], 1, weights[interval]),
  );
  for (let row = 0; row < rowCount; row++) {
    if (need[row] < units) network.addArc(row, row + 1, units - need[row], 0);
    network.addArc(row + 1, row, candidateCount + units, 0);
  }
  for (let unit = 0; unit < units; unit++) network.sendUnit(0, rowCount);
  return arcs.map((arc) => (network.isFull(arc) ? Fate.Spilled : Fate.Kept));
}
