import type { SolveOptions, SpillProblem, SpillSolution, SpillSolver } from '@spillway/spill-problem';
import {
  chooseGreedily,
  entryCount,
  findOverload,
  solutionOf,
  solveByParts,
  spilledVariables,
} from '@spillway/spill-problem/internal';
import { improveWithHighs } from './search.js';

const name = 'ilp';

/** A part with more coefficients than this, at effort 1, is beyond the budget before the search starts. */
const ENTRY_BUDGET = 4e6;
/** HiGHS has 2 GiB of memory at most, whatever the effort. */
const ENTRY_LIMIT = 1e7;
/** HiGHS's tolerances are relative to the warm start's cost, so a search that gains more than this factor is repeated. */
const TRUSTED_GAIN = 16;

function solvePart(part: SpillProblem, { effort = 1, seconds = Infinity }: SolveOptions): SpillSolution {
  const deadline = Date.now() + 1000 * seconds;
  const overload = findOverload(part);
  let { fates, bound } = chooseGreedily(overload);
  let best = solutionOf(part, name, spilledVariables(overload, fates), bound);
  if (entryCount(overload) > Math.min(ENTRY_BUDGET * effort, ENTRY_LIMIT)) return best;
  while (best.status !== 'optimal') {
    const startCost = best.cost;
    const found = improveWithHighs(overload, fates, startCost, { effort, deadline });
    fates = found.fates;
    const spilled = spilledVariables(overload, fates);
    best = solutionOf(part, name, spilled, bound);
    if (best.cost * TRUSTED_GAIN < startCost) continue;
    bound = Math.max(bound, found.bound);
    return solutionOf(part, name, spilled, bound);
  }
  return best;
}

/**
 * The integer program, for any problem: presolve, then for each part a greedy warm start and a search by HiGHS. When the
 * budget ends, the answer is the best set found, as `feasible`, with the bound proven so far. `optimal` holds to one part
 * in 10^9 of the cost. Throws `HighsNotLoadedError` if it needs HiGHS before `loadHighs` has finished.
 */
export const ilp: SpillSolver = {
  name,
  requires: [],
  solve: (problem, options = {}) => solveByParts(problem, name, options, solvePart),
};
