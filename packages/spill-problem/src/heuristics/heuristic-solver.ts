import { checkConditions } from '../conditions.js';
import { findOverload, type Overload, spilledVariables } from '../overload.js';
import type { SpillProblem } from '../problem.js';
import { infeasible, solutionOf } from '../solution.js';
import type { Condition, SpillSolution, SpillSolver } from '../solver.js';
import { chooseGreedily } from './greedy.js';
import { undoNeedlessSpills } from './keep-in-order.js';

/** A solver from a rule that marks enough candidates `SPILLED`. It takes its lower bound from the greedy heuristic. */
export function heuristicSolver(
  name: string,
  requires: readonly Condition[],
  choose: (overload: Overload, problem: SpillProblem) => Int32Array,
): SpillSolver {
  return {
    name,
    requires,
    solve(problem): SpillSolution {
      checkConditions(problem, { name, requires });
      const overload = findOverload(problem);
      if (overload.overfullPoint >= 0) return infeasible(name, overload.overfullPoint);
      if (overload.rowCount === 0) return solutionOf(problem, name, [], 0);
      const fates = choose(overload, problem);
      undoNeedlessSpills(overload, fates);
      return solutionOf(problem, name, spilledVariables(overload, fates), chooseGreedily(overload).bound);
    },
  };
}
