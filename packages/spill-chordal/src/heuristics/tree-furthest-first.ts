import { furthestFirst } from '@spillway/spill-interval';
import { methodOf, type SpillSolver } from '@spillway/spill-problem';
import { heuristicSolver } from './heuristic-solver.js';

/** The rule of Theorem 1 on a tree, where it proves nothing: spills the variable with the most overloaded points to come. */
export const treeFurthestFirst: SpillSolver = heuristicSolver(
  'tree-furthest-first',
  (overload, problem) => methodOf(furthestFirst).choose(overload, problem, {}).fates,
);
