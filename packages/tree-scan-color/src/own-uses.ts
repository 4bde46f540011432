import { copyOfInts } from '@spillway/arrays';
import type { LiveRanges } from '@spillway/spill-model';

/** A copy whose `gapBefore` and `gapAfter` may be changed. A spread would give it another hidden class, and slow its readers. */
export function withOwnUses(ranges: LiveRanges): LiveRanges {
  return {
    demand: ranges.demand,
    borders: ranges.borders,
    junctions: ranges.junctions,
    segmentCount: ranges.segmentCount,
    firstSegment: ranges.firstSegment,
    entrySegmentEnd: ranges.entrySegmentEnd,
    segmentValue: ranges.segmentValue,
    segmentBlock: ranges.segmentBlock,
    gapStart: ranges.gapStart,
    sourceStart: ranges.sourceStart,
    sourceSegment: ranges.sourceSegment,
    gapCount: ranges.gapCount,
    gapFrom: ranges.gapFrom,
    gapTo: ranges.gapTo,
    gapEnd: ranges.gapEnd,
    gapChads: ranges.gapChads,
    gapUnits: ranges.gapUnits,
    valueBank: ranges.valueBank,
    valueUnits: ranges.valueUnits,
    definingSegment: ranges.definingSegment,
    definingInstruction: ranges.definingInstruction,
    operandSegment: ranges.operandSegment,
    gapBefore: copyOfInts(ranges.gapBefore),
    gapAfter: copyOfInts(ranges.gapAfter),
  };
}
