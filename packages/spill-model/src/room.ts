import { bytes, ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import type { LiveRanges } from './live-ranges.js';
import { pressureOfGaps } from './pressure.js';

/** The units that the instructions leave for gaps at each point. None is left where values must enter in memory. */
export function findRoom({ tree }: ControlFlow, { demand, borders, junctions }: LiveRanges): Int32Array {
  const { bankBase, occupied, firstPoint, pointCount } = demand;
  const room = ints(occupied.length);
  const hasNoPlace = borders.noPlaceInto.includes(1);
  const inJunction = junctions.length > 0 ? new Set(junctions.flatMap(({ entries }) => entries)) : undefined;
  for (let bank = 0; bank < bankBase.length; bank++) {
    const base = bankBase[bank];
    if (base === NONE) continue;
    const registers = countBits(demand.usable[bank]);
    for (let point = base; point < base + pointCount; point++) room[point] = registers - occupied[point];
    for (let at = 0; hasNoPlace && at < tree.preorder.length; at++) {
      const block = tree.preorder[at];
      if (borders.noPlaceInto[block] && !inJunction?.has(block)) room[base + firstPoint[block]] = 0;
    }
  }
  return room;
}

/** The room for gaps of one width or more, which reserved and fixed units can make less than the whole. */
export interface WideRoom {
  readonly units: number;
  readonly room: Int32Array;
  /** 1 at each point where those gaps exceed it if all are kept. */
  readonly exceeded: Uint8Array;
}

export function findWideRoom(ranges: LiveRanges): WideRoom[] {
  const { bankBase, pointCount, usable, wide } = ranges.demand;
  return wide.map((level) => {
    const pressure = pressureOfGaps(ranges, undefined, level);
    const room = ints(pressure.length);
    const exceeded = bytes(pressure.length);
    bankBase.forEach((base, bank) => {
      const registers = countBits(usable[bank]);
      for (let point = base; base !== NONE && point < base + pointCount; point++) {
        room[point] = registers - level.occupied[point];
        if (pressure[point] > registers) exceeded[point] = 1;
      }
    });
    return { units: level.units, room, exceeded };
  });
}

/**
 * A point is *tight* if keeping every gap there is not sure to be free: it takes more units than come without a
 * save, or more wide places than there are, or the point is an entry behind an edge with no place for code. Returns
 * how many lie before each point.
 */
export function countTightPoints(
  { demand, borders }: LiveRanges,
  pressure: Int32Array,
  unpaid: Int32Array,
  wideRoom: readonly WideRoom[],
): Int32Array {
  const before = ints(pressure.length + 1);
  // First it marks the points that are tight whatever their pressure.
  for (const { exceeded } of wideRoom) exceeded.forEach((mark, point) => (before[point + 1] |= mark));
  const hasNoPlace = borders.noPlaceInto.includes(1);
  for (let base = 0, count = 0; base < pressure.length; base += demand.pointCount) {
    const bank = demand.bankBase.indexOf(base);
    const limit = countBits(demand.usable[bank]) - unpaid[bank];
    for (let block = 0; hasNoPlace && block < borders.noPlaceInto.length; block++) {
      const entry = base + demand.firstPoint[block];
      if (borders.noPlaceInto[block] && pressure[entry] + unpaid[bank] > 0) before[entry + 1] = 1;
    }
    for (let point = base, end = base + demand.pointCount; point < end; point++)
      before[point + 1] = count += pressure[point] > limit ? 1 : before[point + 1];
  }
  return before;
}
