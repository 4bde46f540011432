import { incrementalSteps, layered, treeFurthestFirst } from '@spillway/spill-chordal';
import { defineSolver, methodOf, type SpillSolver } from '@spillway/spill-problem';

/** An overload has the chads punched out of its candidates and taken from its room, so a rule for subtrees carries over. */
function withHoles(solver: SpillSolver): SpillSolver {
  return defineSolver({ ...methodOf(solver), requires: [] });
}

/** Belady's rule on punched subtrees: a variable is never spilled for a point where it has a chad. Ignores weights. */
export const treeFurthestFirstWithHoles: SpillSolver = withHoles(treeFurthestFirst);

/** Layered allocation, with a register set aside for each chad. */
export const layeredWithHoles: SpillSolver = withHoles(layered);

/** Repeated steps from Ω to Ω − 1, each a cover of the most overloaded points by punched subtrees. */
export const incrementalStepsWithHoles: SpillSolver = withHoles(incrementalSteps);
