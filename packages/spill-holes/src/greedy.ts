import type { SpillSolution, SpillSolver } from '@spillway/spill-problem';
import {
  chooseGreedily,
  findOverload,
  infeasible,
  solutionOf,
  spilledVariables,
  thinOut,
} from '@spillway/spill-problem/internal';

const name = 'greedy';

/** With fewer rows, thinning them out takes longer than it saves. */
const ROWS_WORTH_THINNING = 300;

/** The fast weighted heuristic, for any problem. Near-linear in points, runs and chads, whatever the pressure. */
export const greedySpiller: SpillSolver = {
  name,
  requires: [],
  solve(problem): SpillSolution {
    let overload = findOverload(problem);
    if (overload.overfullPoint >= 0) return infeasible(name, overload.overfullPoint);
    if (overload.rowCount === 0) return solutionOf(problem, name, [], 0);
    if (overload.rowCount >= ROWS_WORTH_THINNING) overload = thinOut(overload);
    const { fates, bound } = chooseGreedily(overload);
    return solutionOf(problem, name, spilledVariables(overload, fates), bound);
  },
};
