import { ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import type { LiveRanges } from './live-ranges.js';

/** The registers that the instructions leave for gaps at each point. None is left where values must enter in memory. */
export function findRoom({ tree }: ControlFlow, { demand, borders, junctions }: LiveRanges): Int32Array {
  const { bankBase, occupied, firstPoint, pointCount } = demand;
  const room = ints(occupied.length);
  const inJunction = junctions.length > 0 ? new Set(junctions.flatMap(({ entries }) => entries)) : undefined;
  for (let bank = 0; bank < bankBase.length; bank++) {
    const base = bankBase[bank];
    if (base === NONE) continue;
    const registers = countBits(demand.usable[bank]);
    for (let point = base; point < base + pointCount; point++) room[point] = registers - occupied[point];
    for (let at = 0; at < tree.preorder.length; at++) {
      const block = tree.preorder[at];
      if (borders.noPlaceInto[block] && !inJunction?.has(block)) room[base + firstPoint[block]] = 0;
    }
  }
  return room;
}

/**
 * A point is *tight* if keeping every gap there is not sure to be free: it takes more registers than come without a
 * save, or the point is an entry behind an edge with no place for code. Returns how many lie before each point.
 */
export function countTightPoints(
  { tree }: ControlFlow,
  { demand, borders }: LiveRanges,
  pressure: Int32Array,
  unpaid: Int32Array,
): Int32Array {
  const before = ints(pressure.length + 1);
  for (let base = 0, count = 0; base < pressure.length; base += demand.pointCount) {
    const bank = demand.bankBase.indexOf(base);
    const limit = countBits(demand.usable[bank]) - unpaid[bank];
    for (let at = 0; at < tree.preorder.length; at++) {
      const block = tree.preorder[at];
      let point = base + demand.firstPoint[block];
      if (pressure[point] > (borders.noPlaceInto[block] ? -unpaid[bank] : limit)) count++;
      before[++point] = count;
      for (const end = base + demand.endPoint[block]; point < end; point++) {
        if (pressure[point] > limit) count++;
        before[point + 1] = count;
      }
    }
  }
  return before;
}
