/** Groups, and the ties between them, join items into clusters that can only be placed as a whole. */
import type { MachineFunction } from './function.js';
import { NONE, type Operand } from './ids.js';
import { countBits, type Masks } from './masks.js';
import type { Item } from './operand-search.js';

/** Gives each item but the first of its cluster an anchor. Returns false if the distances contradict each other. */
function anchorItems(fn: MachineFunction, follows: Int32Array, items: readonly Item[]): boolean {
  const itemOf = (operand: Operand): Item =>
    items.find((item) => item.operand === operand || fn.operandTie[item.operand] === operand) as Item;
  for (const item of items) {
    for (const operand of [item.operand, fn.operandTie[item.operand]]) {
      if (operand === NONE || follows[operand] === NONE) continue;
      const before = itemOf(follows[operand]);
      const anchor = before.anchor ?? before;
      const joining = item.anchor ?? item;
      const shift = before.distance + before.units - item.distance;
      if (joining === anchor && shift !== 0) return false;
      for (const member of joining === anchor ? [] : items) {
        if ((member.anchor ?? member) !== joining) continue;
        member.anchor = anchor;
        member.distance += shift;
      }
    }
  }
  return true;
}

/**
 * Orders the items for the search: the cluster with the fewest registers within its reach first, and among equals the
 * largest, since aligned places pack best from the widest down. Undefined if no placement can exist.
 */
export function clusterItems(fn: MachineFunction, masks: Masks, items: readonly Item[]): Item[] | undefined {
  if (fn.operandFollows && !anchorItems(fn, fn.operandFollows, items)) return undefined;
  const clusters = items
    .filter((item) => !item.anchor)
    .map((anchor) => {
      const members = [anchor, ...items.filter((item) => item.anchor === anchor)];
      for (const { mask, distance } of members) anchor.mask &= masks.shift(mask, -distance);
      let reach = masks.none;
      for (const { units, distance } of members) reach |= masks.unitsIn(masks.shift(anchor.mask, distance), units);
      const choices = countBits(anchor.mask) > 1 ? countBits(reach) : 0;
      return { members, choices, size: members.reduce((sum, { units }) => sum + units, 0) };
    });
  return clusters.sort((a, b) => a.choices - b.choices || b.size - a.size).flatMap(({ members }) => members);
}
