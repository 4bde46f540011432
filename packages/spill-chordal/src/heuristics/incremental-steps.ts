import { firstAtLeast, withTemporaries } from '@spillway/arrays';
import { greedySpiller } from '@spillway/spill-greedy';
import { incrementalDp } from '@spillway/spill-interval';
import {
  Fate,
  greatestNeed,
  methodOf,
  narrow,
  type Overload,
  type SpillProblem,
  type SpillSolver,
} from '@spillway/spill-problem';
import { heuristicSolver } from './heuristic-solver.js';

/** Repeated steps from Ω to Ω − 1. */
export const incrementalSteps: SpillSolver = heuristicSolver('incremental-steps', lowerStepByStep);

/**
 * Lowers Ω by one, again and again. A step spills one candidate at each of the most overloaded rows: the cheapest such
 * set where the candidates are intervals over those rows, and a greedy one elsewhere, since there a step is NP-complete
 * (Theorems 6 and 9). Even optimal steps can miss the optimum. Ω − r steps, each near-linear.
 */
function lowerStepByStep(whole: Overload, problem: SpillProblem): Int32Array {
  const spilled = new Int32Array(whole.candidateCount);
  for (let rest = whole; rest.rowCount > 0; rest = narrow(whole, spilled)) {
    const peak = greatestNeed(rest);
    const belowPeak = new Uint8Array(rest.rowCount).map((_, row) => (rest.need[row] < peak ? 1 : 0));
    const peaks = narrow(rest, new Int32Array(rest.candidateCount), belowPeak);
    const step = { ...peaks, need: peaks.need.map(() => 1), room: peaks.room.map((room) => room + peak - 1) };
    const hasOnlyIntervals = step.spanStart[step.candidateCount] === step.candidateCount;
    withTemporaries(() => {
      const { fates } = methodOf(hasOnlyIntervals ? incrementalDp : greedySpiller).choose(step, problem, {});
      for (let candidate = 0; candidate < step.candidateCount; candidate++) {
        if (fates[candidate] !== Fate.Spilled) continue;
        const variable = step.variableOfCandidate[candidate];
        spilled[firstAtLeast(whole.variableOfCandidate, 0, whole.candidateCount, variable)] = Fate.Spilled;
      }
    });
  }
  return spilled;
}
