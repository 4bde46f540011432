import type { SpillProblem } from './problem.js';
import type { SpillSolution } from './solver.js';

/** A bound this close to a cost differs from it by rounding alone. */
const PROOF_GAP = 1e-10;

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
  if (bound < cost && problem.weights.every(Number.isInteger)) bound = Math.ceil(bound);
  const lowerBound = bound >= cost * (1 - PROOF_GAP) ? cost : Math.max(0, bound);
  return { status: lowerBound === cost ? 'optimal' : 'feasible', algorithm, spilled, cost, lowerBound };
}
