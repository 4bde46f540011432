import { bytes, floats } from '@spillway/arrays';
import { GapEnd, type SpillModel } from '@spillway/spill-model';

/**
 * Each web that crosses a junction in a register needs one register for the whole junction, so only as many may as
 * the junction has room for: those that are used most. Returns 1 for the entry gaps of the others; undefined if there
 * is no junction.
 */
export function findShutOutGaps(model: SpillModel): Uint8Array | undefined {
  const { fn, ranges, web } = model;
  const { gapStart, segmentValue, sourceStart, sourceSegment } = ranges;
  if (ranges.junctions.length === 0) return undefined;
  const usage = floats(2 * fn.valueCount);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    for (let gap = gapStart[segment]; gap < gapStart[segment + 1]; gap++) {
      if (ranges.gapEnd[gap] <= GapEnd.MemoryUse)
        usage[web[segmentValue[segment]]] += model.blockWeight[ranges.segmentBlock[segment]];
    }
  }
  const shutOut = bytes(ranges.gapCount);
  for (const { entries, room } of ranges.junctions) {
    const crossing = new Map<number, number[]>();
    for (const block of entries) {
      for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
        if (gapStart[segment] === gapStart[segment + 1]) continue;
        shutOut[gapStart[segment]] = 1;
        const own = web[segmentValue[segment]];
        if (
          sourceSegment
            .subarray(sourceStart[segment], sourceStart[segment + 1])
            .some((source) => web[segmentValue[source]] !== own)
        )
          continue;
        if (!crossing.get(own)?.push(segment)) crossing.set(own, [segment]);
      }
    }
    const left = room.slice();
    for (const [, segments] of [...crossing].sort(([a], [b]) => usage[b] - usage[a])) {
      if (left[ranges.valueBank[segmentValue[segments[0]]]]-- > 0)
        for (const segment of segments) shutOut[gapStart[segment]] = 0;
    }
  }
  return shutOut;
}
