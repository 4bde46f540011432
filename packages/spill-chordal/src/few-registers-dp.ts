import { type ExactSolver, Fate } from '@spillway/spill-problem';
import type { Bag } from './subsets/bags.js';
import type { StateSpace } from './subsets/subset-program.js';
import { subsetSolver } from './subsets/subset-solver.js';

/**
 * Theorem 4: dynamic programming on the kept variables, from the leaves to the root. A subtree meets the rest of the tree
 * only in the variables that are live at its top, of which at most r are kept, so a point has O(Ω^r) states.
 */
export const fewRegistersDp: ExactSolver = subsetSolver('few-registers-dp', ['no-holes'], keptSets);

/**
 * The states are the kept members of a bag. They are at most its room plus the members that have a
 * hole there, and at most those that its children can keep plus those that no child knows.
 */
function keptSets(bags: readonly Bag[]): StateSpace {
  const longest = new Map<Bag, number>();
  for (const bag of bags.toReversed()) {
    let allowedBelow = bag.members.length - new Set(bag.children.flatMap((child) => child.shared)).size;
    for (const child of bag.children) allowedBelow += Math.min(longest.get(child)!, child.shared.length);
    longest.set(bag, Math.min(bag.members.length - bag.need, allowedBelow));
  }
  return { lists: Fate.Kept, longest };
}
