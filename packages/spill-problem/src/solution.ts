import type { SpillProblem } from './problem.js';
import type { SpillSolution } from './solver.js';

export function infeasible(algorithm: string, overfullPoint: number): SpillSolution {
  return { status: 'infeasible', algorithm, spilled: [], cost: Infinity, lowerBound: Infinity, overfullPoint };
}

/** The answer for a rising spill set that fits. It is `optimal` when the bound reaches its cost; pass Infinity for a proof. */
export function solutionOf(
  problem: SpillProblem,
  algorithm: string,
  spilled: readonly number[],
  bound: number,
): SpillSolution {
  let cost = 0;
  for (const variable of spilled) cost += problem.weights[variable];
  const lowerBound = Math.max(0, Math.min(bound, cost));
  return { status: lowerBound === cost ? 'optimal' : 'feasible', algorithm, spilled, cost, lowerBound };
}
