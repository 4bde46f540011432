import type { ExactSolver, SpillSolver } from '@spillway/spill-problem';
import {
  evictFurthest,
  heuristicSolver,
  keepInLayers,
  keptSets,
  lowerStepByStep,
  subsetSolver,
} from '@spillway/spill-problem/internal';

/** Theorem 4: dynamic programming on the kept variables, from the leaves to the root, with O(Ω^r) states a point. */
export const fewRegistersDp: ExactSolver = subsetSolver('few-registers-dp', ['no-holes'], keptSets);

/** Belady's rule on the tree: spills the variable with the most overfull points still to come. Ignores weights. */
export const treeFurthestFirst: SpillSolver = heuristicSolver('tree-furthest-first', ['no-holes'], evictFurthest);

/** Layered allocation (Diouf, Cohen and Rastello): fills one register after another, each optimally. */
export const layered: SpillSolver = heuristicSolver('layered', ['no-holes'], keepInLayers);

/** Repeated steps from Ω to Ω − 1. */
export const incrementalSteps: SpillSolver = heuristicSolver('incremental-steps', ['no-holes'], lowerStepByStep);
