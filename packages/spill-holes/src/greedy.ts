import type { SpillSolution, SpillSolver } from '@spillway/spill-problem';
import {
  chooseGreedily,
  findOverload,
  infeasible,
  solutionOf,
  spilledVariables,
} from '@spillway/spill-problem/internal';

const name = 'greedy';

/** The fast weighted heuristic, for any problem. Near-linear in points, runs and chads, whatever the pressure. */
export const greedySpiller: SpillSolver = {
  name,
  requires: [],
  solve(problem): SpillSolution {
    const overload = findOverload(problem);
    if (overload.overfullPoint >= 0) return infeasible(name, overload.overfullPoint);
    if (overload.rowCount === 0) return solutionOf(problem, name, [], 0);
    const { fates, bound } = chooseGreedily(overload);
    return solutionOf(problem, name, spilledVariables(overload, fates), bound);
  },
};
