import { greedySpiller } from '@spillway/spill-greedy';
import {
  type Choice,
  defineSolver,
  entryCount,
  methodOf,
  type Overload,
  type SolveOptions,
  type SpillProblem,
  type SpillSolution,
  type SpillSolver,
} from '@spillway/spill-problem';
import { solutionOf, spilledVariables } from '@spillway/spill-problem/internal';
import { improveWithHighs } from './search.js';

const name = 'ilp';

/** A part with more coefficients than this, at effort 1, is beyond the budget before the search starts. */
const ENTRY_BUDGET = 4e6;
/** HiGHS has 2 GiB of memory at most, whatever the effort. */
const ENTRY_LIMIT = 1e7;
/** HiGHS's tolerances are relative to the warm start's cost, so a search that gains more than this factor is repeated. */
const TRUSTED_GAIN = 16;

function choose(overload: Overload, part: SpillProblem, { effort = 1, seconds = Infinity }: SolveOptions): Choice {
  const deadline = Date.now() + 1000 * seconds;
  const judge = ({ fates, bound }: Choice): SpillSolution =>
    solutionOf(part, name, spilledVariables(overload, fates), bound);
  let best = methodOf(greedySpiller).choose(overload, part, {});
  if (entryCount(overload) > Math.min(ENTRY_BUDGET * effort, ENTRY_LIMIT)) return best;
  for (let start = judge(best); start.status !== 'optimal'; start = judge(best)) {
    const { fates, bound } = improveWithHighs(overload, best.fates, start.cost, { effort, deadline });
    best = { fates, bound: best.bound };
    if (judge(best).cost * TRUSTED_GAIN >= start.cost) return { fates, bound: Math.max(best.bound, bound) };
  }
  return best;
}

/**
 * The integer program, for any problem: presolve, then for each part a greedy warm start and a search by HiGHS. When the
 * budget ends, the answer is the best set found, as `feasible`, with the bound proven so far. `optimal` holds to one part
 * in 10^9 of the cost. Throws `HighsNotLoadedError` if it needs HiGHS before `loadHighs` has finished.
 */
export const ilp: SpillSolver = defineSolver({
  name,
  requires: [],
  takesWidths: true,
  presolve: 'parts',
  keepsNothing: true,
  choose,
});
