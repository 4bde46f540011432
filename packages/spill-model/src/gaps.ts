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
  readonly units: number;
  /** Kept, it takes that many units at the points from `from` up to `to`. */
  readonly from: Point;
  readonly to: Point;
  readonly end: GapEnd;
  /** What dropping it costs, by frequency, if the value is then needed at its end. A store is not included. */
  readonly price: number;
}

function describeGap(model: SpillModel, segment: Segment, gap: Gap): GapInfo {
  const { segmentValue, segmentBlock, gapFrom, gapTo, gapEnd, gapUnits } = model.ranges;
  const value = segmentValue[segment];
  const block = segmentBlock[segment];
  const end: GapEnd = gapEnd[gap];
  const price = usePrice(model, value, end) * model.blockWeight[block];
  return { gap, segment, value, block, units: gapUnits[gap], from: gapFrom[gap], to: gapTo[gap], end, price };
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

/** Counts the units that are left at each point, for each width, while you choose the gaps to keep. */
export class Room {
  private readonly levels: readonly { readonly units: number; readonly left: Int32Array }[];

  constructor({ room, wideRoom }: SpillModel) {
    this.levels = [{ units: 1, room }, ...wideRoom].map(({ units, room }) => ({ units, left: room.slice() }));
  }

  at(point: Point): number {
    return this.levels[0].left[point];
  }

  fits({ from, to, units }: GapInfo): boolean {
    return this.levels.every(
      (level) => level.units > units || level.left.subarray(from, to).every((left) => left >= units),
    );
  }

  take(gap: GapInfo): void {
    this.add(gap, -gap.units);
  }

  giveBack(gap: GapInfo): void {
    this.add(gap, gap.units);
  }

  private add({ from, to, units }: GapInfo, change: number): void {
    for (const level of this.levels) {
      for (let point = from; level.units <= units && point < to; point++) level.left[point] += change;
    }
  }
}
