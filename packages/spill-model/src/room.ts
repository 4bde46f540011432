import { bytes, ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import type { Point } from './ids.js';
import type { LiveRanges } from './live-ranges.js';
import { pressureOfGaps } from './pressure.js';

/** The units that the instructions leave for gaps at each point. None is left where values must enter in memory. */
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

export function exceedsWideRoom(wideRoom: readonly WideRoom[], point: Point): boolean {
  for (let level = 0; level < wideRoom.length; level++) if (wideRoom[level].exceeded[point]) return true;
  return false;
}

/**
 * A point is *tight* if keeping every gap there is not sure to be free: it takes more units than come without a
 * save, or more wide places than there are, or the point is an entry behind an edge with no place for code. Returns
 * how many lie before each point.
 */
export function countTightPoints(
  { tree }: ControlFlow,
  { demand, borders }: LiveRanges,
  pressure: Int32Array,
  unpaid: Int32Array,
  wideRoom: readonly WideRoom[],
): Int32Array {
  const isMixed = wideRoom.length > 0;
  const before = ints(pressure.length + 1);
  for (let base = 0, count = 0; base < pressure.length; base += demand.pointCount) {
    const bank = demand.bankBase.indexOf(base);
    const limit = countBits(demand.usable[bank]) - unpaid[bank];
    for (let at = 0; at < tree.preorder.length; at++) {
      const block = tree.preorder[at];
      let point = base + demand.firstPoint[block];
      if (
        pressure[point] > (borders.noPlaceInto[block] ? -unpaid[bank] : limit) ||
        (isMixed && exceedsWideRoom(wideRoom, point))
      )
        count++;
      before[++point] = count;
      for (const end = base + demand.endPoint[block]; point < end; point++) {
        if (pressure[point] > limit || (isMixed && exceedsWideRoom(wideRoom, point))) count++;
        before[point + 1] = count;
      }
    }
  }
  return before;
}
