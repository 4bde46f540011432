import { furthestFirst } from '@spillway/spill-interval';
import type { DefinedSolver } from '@spillway/spill-problem';
import { heuristicSolver } from './heuristic-solver.js';

/** The rule of Theorem 1 on a tree, where it proves nothing: spills the variable with the most overloaded points to come. */
export const treeFurthestFirst: DefinedSolver = heuristicSolver(
  'tree-furthest-first',
  (overload, problem) => furthestFirst.method.choose(overload, problem, {}).fates,
);
