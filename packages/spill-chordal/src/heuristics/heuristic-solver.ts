import { greedySpiller } from '@spillway/spill-greedy';
import { undoNeedlessSpills } from '@spillway/spill-greedy/internal';
import {
  type Choice,
  defineSolver,
  methodOf,
  type Overload,
  type SpillProblem,
  type SpillSolver,
} from '@spillway/spill-problem';

/** A solver from a rule that spills enough candidates. It takes its lower bound from the greedy heuristic. */
export function heuristicSolver(
  name: string,
  rule: (overload: Overload, problem: SpillProblem) => Int32Array,
): SpillSolver {
  return defineSolver({
    name,
    requires: ['no-holes'],
    keepsNothing: true,
    choose(overload, problem, options): Choice {
      const fates = rule(overload, problem);
      undoNeedlessSpills(overload, fates);
      return { fates, bound: methodOf(greedySpiller).choose(overload, problem, options).bound };
    },
  });
}
