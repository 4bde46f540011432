import { type Bag, type StateSpace, subsetSolver } from '@spillway/spill-chordal/internal';
import { type ExactSolver, Fate } from '@spillway/spill-problem';

/** Theorem 8: dynamic programming on the spilled variables of a basic block, with O(Ω^2(h + k)) states for k = Ω − r. */
export const manyRegistersDp: ExactSolver = subsetSolver('many-registers-dp', ['basic-block'], spilledSets);

/**
 * An optimal set has at most 2(h + k) spilled variables live at a point. Where more than h + k are, any one could be
 * restored, so each of them must reach out of that run of points; and just outside either end at most h + k are live.
 */
function spilledSets(bags: readonly Bag[]): StateSpace {
  let holes = 0;
  let excess = 0;
  for (const { members, need, room } of bags) {
    if (need > 0) holes = Math.max(holes, members.length - need - room);
    excess = Math.max(excess, need);
  }
  return { lists: Fate.Spilled, longest: new Map(bags.map((bag) => [bag, 2 * (holes + excess)])) };
}
