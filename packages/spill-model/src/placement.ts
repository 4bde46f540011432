import { bytes } from '@spillway/arrays';
import type { Gap, Segment } from './ids.js';
import { GapEnd } from './live-ranges.js';
import { isDefinedByTerminator, type SpillModel } from './model.js';

export enum Saved {
  /** The slot holds the value when the block is entered. */
  OnEntry = 1,
  /** The slot holds it from its definition on, or from just after the block's entry. */
  Within = 2,
}

/** A choice of gaps to keep and of segments to save. Opaque to users. */
export interface Placement {
  /** 1 for each gap that stays in a register. */
  readonly kept: Uint8Array;
  /** `Saved` flags of each segment. One with a dropped gap is saved, unless its value is rematerialised. */
  readonly saved: Uint8Array;
}

/**
 * Keeps the gaps that `keeps` accepts, or all, and stores each value with a dropped gap at its definition. It drops
 * two more kinds: a gap behind an edge with no place for code, and one after a dropped use in memory. The result of a
 * terminator leaves its block in a register whatever you choose, which takes no room.
 */
export function makePlacement(model: SpillModel, keeps?: (gap: Gap) => boolean): Placement {
  const { gapCount, segmentCount, gapStart, gapEnd, segmentValue, segmentBlock, entrySegmentEnd, borders } =
    model.ranges;
  const kept = bytes(gapCount).fill(1);
  const saved = bytes(segmentCount);
  if (!keeps) return { kept, saved };
  const enters = (segment: Segment): boolean => segment < entrySegmentEnd[segmentBlock[segment]];
  const stored = bytes(model.fn.valueCount);
  for (let segment = 0; segment < segmentCount; segment++) {
    if (isDefinedByTerminator(model, segment)) continue;
    let barred = enters(segment) && borders.noPlaceInto[segmentBlock[segment]] === 1;
    for (let gap = gapStart[segment]; gap < gapStart[segment + 1]; gap++) {
      if (barred || !keeps(gap)) kept[gap] = 0;
      if (!kept[gap] && !model.recipes[segmentValue[segment]]) stored[segmentValue[segment]] = 1;
      barred = !kept[gap] && gapEnd[gap] === GapEnd.MemoryUse;
    }
  }
  for (let segment = 0; segment < segmentCount; segment++) {
    if (!stored[segmentValue[segment]] || isDefinedByTerminator(model, segment)) continue;
    saved[segment] = enters(segment) ? Saved.OnEntry | Saved.Within : Saved.Within;
  }
  return { kept, saved };
}
