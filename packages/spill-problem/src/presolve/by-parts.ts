import { withTemporaries } from '@spillway/arrays';
import type { SpillProblem } from '../problem.js';
import { infeasible, solutionOf } from '../solution.js';
import type { SolveOptions, SpillSolution } from '../solver.js';
import { findOverload } from '../overload.js';
import { presolve, type Presolved } from './presolve.js';

function asOnePart(problem: SpillProblem): Presolved {
  const { overfullPoint, rowCount } = findOverload(problem);
  if (overfullPoint >= 0) return { overfullPoint, spilled: [], parts: [] };
  return { spilled: [], parts: rowCount === 0 ? [] : [{ problem, variables: Array.from(problem.weights.keys()) }] };
}

/**
 * Presolves, hands each part to `solvePart` with what is left of the time limit, and joins the answers. Every part
 * needs a spill and has a spill set that fits.
 */
export function solveByParts(
  problem: SpillProblem,
  algorithm: string,
  options: SolveOptions,
  solvePart: (part: SpillProblem, options: SolveOptions) => SpillSolution,
): SpillSolution {
  const deadline = options.seconds === undefined ? undefined : Date.now() + 1000 * options.seconds;
  const presolved = options.presolve === false ? withTemporaries(() => asOnePart(problem)) : presolve(problem);
  if (presolved.overfullPoint !== undefined) return infeasible(algorithm, presolved.overfullPoint);

  const spilled = [...presolved.spilled];
  let bound = spilled.reduce((sum, variable) => sum + problem.weights[variable], 0);
  let proven = true;
  for (const part of presolved.parts) {
    const seconds = deadline === undefined ? undefined : Math.max(0, deadline - Date.now()) / 1000;
    const answer = solvePart(part.problem, { effort: options.effort, seconds, presolve: false });
    for (const variable of answer.spilled) spilled.push(part.variables[variable]);
    bound += answer.lowerBound;
    proven &&= answer.status === 'optimal';
  }
  spilled.sort((a, b) => a - b);
  return solutionOf(problem, algorithm, spilled, proven ? Infinity : bound);
}
