import { fewRegistersDpWithHoles, manyRegistersDp } from '@spillway/spill-holes';
import { ilp } from '@spillway/spill-ilp';
import { furthestFirst, incrementalDp, intervalFlow } from '@spillway/spill-interval';
import type { ExactSolver, SolveOptions, SpillProblem, SpillSolution, SpillSolver } from '@spillway/spill-problem';
import { meetsConditions, solveByParts } from '@spillway/spill-problem/internal';

const name = 'auto';

const INTERVAL_SOLVERS = [furthestFirst, incrementalDp, intervalFlow];
const DYNAMIC_PROGRAMS = [fewRegistersDpWithHoles, manyRegistersDp];

/** What the integer program usually costs, in the steps that the other solvers count: a fixed part, and one by size. */
const ILP_STEPS = 30_000;
const ILP_STEPS_PER_VARIABLE = 1000;

/** The cheapest of the solvers whose conditions hold and whose budget suffices. */
function cheapest(
  solvers: readonly ExactSolver[],
  part: SpillProblem,
  options: SolveOptions,
): { solver?: ExactSolver; work: number } {
  let best: { solver?: ExactSolver; work: number } = { work: Infinity };
  for (const solver of solvers) {
    if (!meetsConditions(part, solver)) continue;
    const work = solver.estimateWork(part, options);
    if (work < best.work) best = { solver, work };
  }
  return best;
}

function solvePart(part: SpillProblem, options: SolveOptions): SpillSolution {
  const polynomial = cheapest(INTERVAL_SOLVERS, part, options).solver;
  if (polynomial) return polynomial.solve(part, options);
  const { solver, work } = cheapest(DYNAMIC_PROGRAMS, part, options);
  if (solver && work <= ILP_STEPS + ILP_STEPS_PER_VARIABLE * part.weights.length) return solver.solve(part, options);
  const answer = ilp.solve(part, options);
  // Unlike the search, a dynamic program within its budget is sure to finish; but it cannot keep to a time limit.
  return answer.status !== 'optimal' && solver && options.seconds === undefined ? solver.solve(part, options) : answer;
}

/** Presolves, and gives each independent part to the exact method that is cheapest for its cell and size. */
export const auto: SpillSolver = {
  name,
  requires: [],
  takesWidths: true,
  solve(problem, options = {}): SpillSolution {
    const partCounts = new Map<string, number>();
    const solution = solveByParts(problem, name, options, (part, partOptions) => {
      const answer = solvePart(part, partOptions);
      partCounts.set(answer.algorithm, (partCounts.get(answer.algorithm) ?? 0) + 1);
      return answer;
    });
    return { ...solution, methods: Array.from(partCounts, ([algorithm, parts]) => ({ algorithm, parts })) };
  },
};
