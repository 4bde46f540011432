import type { Condition, ExactSolver, SpillProblem, SpillSolution } from '@spillway/spill-problem';
import {
  checkConditions,
  coverByIntervals,
  evictFurthest,
  findOverload,
  greatestNeed,
  infeasible,
  type Overload,
  solutionOf,
  solveByParts,
  spilledVariables,
} from '@spillway/spill-problem/internal';
import { coverByFlow } from './cover-by-flow.js';

interface IntervalMethod {
  readonly name: string;
  readonly alsoRequires: readonly Condition[];
  readonly choose: (overload: Overload) => Int32Array;
  /** How often it goes over the intervals. Presolve pays only for a method that does so more than once. */
  readonly passes?: (overload: Overload) => number;
}

function intervalSolver({ name, alsoRequires, choose, passes }: IntervalMethod): ExactSolver {
  const requires: Condition[] = ['basic-block', 'no-holes', ...alsoRequires];
  function solveAsItIs(problem: SpillProblem): SpillSolution {
    const overload = findOverload(problem);
    if (overload.overfullPoint >= 0) return infeasible(name, overload.overfullPoint);
    return solutionOf(problem, name, spilledVariables(overload, choose(overload)), Infinity);
  }
  return {
    name,
    requires,
    solve(problem, options = {}): SpillSolution {
      checkConditions(problem, { name, requires });
      return passes ? solveByParts(problem, name, options, solveAsItIs) : solveAsItIs(problem);
    },
    estimateWork(problem): number {
      const overload = findOverload(problem);
      const size = overload.rowCount + overload.candidateCount;
      return size * Math.log2(2 + size) * (passes?.(overload) ?? 1);
    },
  };
}

/**
 * Theorem 1: at the first overfull point, spill the interval that ends last. Any other choice there frees no later
 * point that this one does not, so with equal weights an exchange shows it optimal. O(n log n).
 */
export const furthestFirst: ExactSolver = intervalSolver({
  name: 'furthest-first',
  alsoRequires: ['unweighted'],
  choose: evictFurthest,
});

/** Theorem 2: the totally unimodular program for weighted intervals, as a minimum-cost flow. O((Ω − r) n log n). */
export const intervalFlow: ExactSolver = intervalSolver({
  name: 'interval-flow',
  alsoRequires: [],
  choose: coverByFlow,
  passes: (overload) => 1 + greatestNeed(overload),
});

/** Theorem 5: going from Ω to Ω − 1 is a lightest cover of the fullest points, found by dynamic programming. O(n log n). */
export const incrementalDp: ExactSolver = intervalSolver({
  name: 'incremental-dp',
  alsoRequires: ['incremental'],
  choose: coverByIntervals,
});
