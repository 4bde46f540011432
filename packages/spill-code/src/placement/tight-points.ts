import { bytes, floats, IntList, ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import type { SpillModel } from '@spillway/spill-model';

/**
 * The tight points, less those whose limit follows from a neighbour's. A point where values of some width have less
 * room than the whole comes once more for that width, after all the others.
 */
export interface TightPoints {
  readonly count: number;
  /** Units left for gaps when every callee-saved register is in use. */
  readonly room: Int32Array;
  /** That of the point's block. */
  readonly weight: Float64Array;
  /** Each bank's tight points are consecutive. Those from `wideFrom` on are the repeated ones. */
  readonly bankFrom: Int32Array;
  readonly bankTo: Int32Array;
  readonly wideFrom: number;
  /** From width 1 up. A gap of at least `units` covers the tight points from `before[gapFrom]` up to `before[gapTo]`. */
  readonly levels: readonly { readonly units: number; readonly before: Int32Array }[];
}

const GAP_STARTS = 1;
const GAP_ENDS = 2;

class Collector {
  readonly points = new IntList();
  readonly room = new IntList();
  readonly blocks = new IntList();
  private readonly events: Uint8Array;

  constructor(private readonly model: SpillModel) {
    const { gapCount, gapFrom, gapTo } = model.ranges;
    const events = (this.events = bytes(model.room.length + 1));
    for (let gap = 0; gap < gapCount; gap++) {
      if (gapFrom[gap] === gapTo[gap]) continue;
      events[gapFrom[gap]] |= GAP_STARTS;
      events[gapTo[gap]] |= GAP_ENDS;
    }
  }

  /** Adds the points of one bank at which `tightBefore` rises. */
  addBank(base: number, tightBefore: Int32Array, roomAt: Int32Array): void {
    const { points, room, blocks, events } = this;
    const { firstPoint, endPoint } = this.model.ranges.demand;
    for (const block of this.model.flow.tree.preorder) {
      let since = GAP_STARTS | GAP_ENDS;
      for (let point = base + firstPoint[block], end = base + endPoint[block]; point < end; point++) {
        since |= events[point];
        if (tightBefore[point] === tightBefore[point + 1]) continue;
        const left = roomAt[point];
        const previous = since === (GAP_STARTS | GAP_ENDS) ? NONE : room.items[room.length - 1];
        if (previous !== NONE && !(since & GAP_STARTS) && left >= previous) continue;
        if (previous !== NONE && !(since & GAP_ENDS) && left <= previous) points.length = room.length = --blocks.length;
        points.push(point);
        room.push(left);
        blocks.push(block);
        since = 0;
      }
    }
  }

  /** For each point, the number of the first one at or after it among those that were added from `first` on. */
  numberFrom(first: number): Int32Array {
    const { points } = this;
    const before = ints(this.events.length);
    before[0] = first;
    for (let tight = first; tight < points.length; tight++) before[points.items[tight] + 1] = 1;
    for (let point = 1; point < before.length; point++) before[point] += before[point - 1];
    return before;
  }
}

export function findTightPoints(model: SpillModel): TightPoints {
  const { bankBase, pointCount } = model.ranges.demand;
  const total = model.room.length;
  const collector = new Collector(model);
  const { points, blocks } = collector;
  const bankFrom = ints(bankBase.length);
  const bankTo = ints(bankBase.length);
  for (let base = 0; base < total; base += pointCount) {
    const bank = bankBase.indexOf(base);
    bankFrom[bank] = points.length;
    collector.addBank(base, model.tightBefore, model.room);
    bankTo[bank] = points.length;
  }
  const levels = [{ units: 1, before: collector.numberFrom(0) }];
  const wideFrom = points.length;
  for (const { units, room, exceeded } of model.wideRoom) {
    const first = points.length;
    const tightBefore = ints(total + 1);
    for (let point = 0; point < total; point++) {
      const hasLess = room[point] + units <= model.room[point];
      tightBefore[point + 1] = tightBefore[point] + (hasLess ? exceeded[point] : 0);
    }
    for (let base = 0; base < total; base += pointCount) collector.addBank(base, tightBefore, room);
    if (points.length > first) levels.push({ units, before: collector.numberFrom(first) });
  }
  const weight = floats(points.length);
  for (let tight = 0; tight < points.length; tight++) weight[tight] = model.blockWeight[blocks.items[tight]];
  return { count: points.length, room: collector.room.view(), weight, bankFrom, bankTo, wideFrom, levels };
}
