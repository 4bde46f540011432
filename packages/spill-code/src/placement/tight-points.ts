import { bytes, floats, IntList, ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import type { SpillModel } from '@spillway/spill-model';

/** The tight points, less those whose limit follows from a neighbour's. */
export interface TightPoints {
  readonly count: number;
  /** Registers left for gaps when every callee-saved register is in use. */
  readonly room: Int32Array;
  /** That of the point's block. */
  readonly weight: Float64Array;
  /** Each bank's tight points are consecutive. */
  readonly bankFrom: Int32Array;
  readonly bankTo: Int32Array;
  /** A gap covers the tight points from `before[gapFrom]` up to `before[gapTo]`. */
  readonly before: Int32Array;
}

const GAP_STARTS = 1;
const GAP_ENDS = 2;

export function findTightPoints(model: SpillModel): TightPoints {
  const { ranges, pressure, tightBefore } = model;
  const { demand, gapFrom, gapTo } = ranges;
  const events = bytes(pressure.length + 1);
  for (let gap = 0; gap < ranges.gapCount; gap++) {
    if (gapFrom[gap] === gapTo[gap]) continue;
    events[gapFrom[gap]] |= GAP_STARTS;
    events[gapTo[gap]] |= GAP_ENDS;
  }
  const points = new IntList();
  const room = new IntList();
  const blocks = new IntList();
  const bankFrom = ints(demand.bankBase.length);
  const bankTo = ints(demand.bankBase.length);
  for (let base = 0; base < pressure.length; base += demand.pointCount) {
    const bank = demand.bankBase.indexOf(base);
    bankFrom[bank] = points.length;
    for (const block of model.flow.tree.preorder) {
      let since = GAP_STARTS | GAP_ENDS;
      for (let point = base + demand.firstPoint[block], end = base + demand.endPoint[block]; point < end; point++) {
        since |= events[point];
        if (tightBefore[point] === tightBefore[point + 1]) continue;
        const left = model.room[point];
        const previous = since === (GAP_STARTS | GAP_ENDS) ? NONE : room.items[room.length - 1];
        if (previous !== NONE && !(since & GAP_STARTS) && left >= previous) continue;
        if (previous !== NONE && !(since & GAP_ENDS) && left <= previous) points.length = room.length = --blocks.length;
        points.push(point);
        room.push(left);
        blocks.push(block);
        since = 0;
      }
    }
    bankTo[bank] = points.length;
  }
  const before = ints(pressure.length + 1);
  const weight = floats(points.length);
  for (let tight = 0; tight < points.length; tight++) {
    before[points.items[tight] + 1] = 1;
    weight[tight] = model.blockWeight[blocks.items[tight]];
  }
  for (let point = 1; point < before.length; point++) before[point] += before[point - 1];
  return { count: points.length, room: room.view(), weight, bankFrom, bankTo, before };
}
