import type { SpillSolver } from '@spillway/spill-problem';
import { evictFurthest, heuristicSolver, keepInLayers, lowerStepByStep } from '@spillway/spill-problem/internal';

/** Belady's rule on punched subtrees: a variable is never spilled for a point where it has a chad. Ignores weights. */
export const treeFurthestFirstWithHoles: SpillSolver = heuristicSolver('tree-furthest-first', [], evictFurthest);

/** Layered allocation, with a register set aside for each chad. */
export const layeredWithHoles: SpillSolver = heuristicSolver('layered', [], keepInLayers);

/** Repeated steps from Ω to Ω − 1, each a cover of the most overfull points by punched subtrees. */
export const incrementalStepsWithHoles: SpillSolver = heuristicSolver('incremental-steps', [], lowerStepByStep);
