import type { ExactSolver } from '@spillway/spill-problem';
import { type Bag, keptSets, SPILLED, type StateSpace, subsetSolver } from '@spillway/spill-problem/internal';

/**
 * Theorem 7: dynamic programming on the kept variables, on any tree. Chads only make fewer sets fit a point, so it has
 * O(Ω^r) states as without holes.
 */
export const fewRegistersDpWithHoles: ExactSolver = subsetSolver('few-registers-dp', [], keptSets);

/** Theorem 8: dynamic programming on the spilled variables of a basic block, with O(Ω^2(h + k)) states for k = Ω − r. */
export const manyRegistersDp: ExactSolver = subsetSolver('many-registers-dp', ['basic-block'], spilledSets);

/**
 * An optimal set has at most 2(h + k) spilled variables live at a point. Where more than h + k are, any one could be
 * restored, so each of them must reach out of that stretch of points; and just outside either end at most h + k are live.
 */
function spilledSets(bags: readonly Bag[]): StateSpace {
  let holes = 0;
  let excess = 0;
  for (const { members, need, room } of bags) {
    if (need > 0) holes = Math.max(holes, members.length - need - room);
    excess = Math.max(excess, need);
  }
  return { lists: SPILLED, longest: new Map(bags.map((bag) => [bag, 2 * (holes + excess)])) };
}
