/** The model as a spiller of the user's reads it. Spillway's own passes read the columns. */
import type { Block, Value } from '@spillway/ir';
import type { Gap, Point, Segment } from './ids.js';
import type { GapEnd } from './live-ranges.js';
import type { SpillModel } from './model.js';
import { usePrice } from './prices.js';

export interface GapInfo {
  readonly gap: Gap;
  readonly segment: Segment;
  readonly value: Value;
  readonly block: Block;
  /** Kept, it takes a register at the points from `from` up to `to`. */
  readonly from: Point;
  readonly to: Point;
  readonly end: GapEnd;
  /** What dropping it costs, by frequency, if the value is then needed at its end. A store is not included. */
  readonly price: number;
}

function describeGap(model: SpillModel, segment: Segment, gap: Gap): GapInfo {
  const { segmentValue, segmentBlock, gapFrom, gapTo, gapEnd } = model.ranges;
  const value = segmentValue[segment];
  const block = segmentBlock[segment];
  const end: GapEnd = gapEnd[gap];
  const price = usePrice(model, value, end) * model.blockWeight[block];
  return { gap, segment, value, block, from: gapFrom[gap], to: gapTo[gap], end, price };
}

/** The gaps of one segment, in order, or of the whole function, with the blocks in dominator preorder. */
export function gapsOf(model: SpillModel, segment?: Segment): GapInfo[] {
  const { gapStart, segmentCount } = model.ranges;
  const gaps: GapInfo[] = [];
  for (let own = segment ?? 0, end = segment === undefined ? segmentCount : segment + 1; own < end; own++) {
    for (let gap = gapStart[own]; gap < gapStart[own + 1]; gap++) gaps.push(describeGap(model, own, gap));
  }
  return gaps;
}

/** The segments that flow into a live-in value or a phi, one for each edge into its block. */
export function sourcesOf({ ranges: { sourceSegment, sourceStart } }: SpillModel, segment: Segment): Segment[] {
  return Array.from(sourceSegment.subarray(sourceStart[segment], sourceStart[segment + 1]));
}

/** Counts the registers that are left at each point while you choose the gaps to keep. */
export class Room {
  private readonly left: Int32Array;

  constructor(model: SpillModel) {
    this.left = model.room.slice();
  }

  at(point: Point): number {
    return this.left[point];
  }

  fits({ from, to }: GapInfo): boolean {
    return this.left.subarray(from, to).every((left) => left > 0);
  }

  take(gap: GapInfo): void {
    this.add(gap, -1);
  }

  giveBack(gap: GapInfo): void {
    this.add(gap, 1);
  }

  private add({ from, to }: GapInfo, change: number): void {
    for (let point = from; point < to; point++) this.left[point] += change;
  }
}
