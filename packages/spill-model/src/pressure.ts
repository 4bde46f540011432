import { ints } from '@spillway/arrays';
import type { WideDemand } from './demand.js';
import { GapEnd, type LiveRanges } from './live-ranges.js';

/**
 * The units wanted at each point by the instructions and the gaps: those that are `kept`, or else all. With `level`,
 * only gaps of its width or more count.
 */
export function pressureOfGaps(ranges: LiveRanges, kept?: Uint8Array, level?: WideDemand): Int32Array {
  const { demand, gapCount, gapFrom, gapTo, gapUnits } = ranges;
  const { occupied } = level ?? demand;
  const least = level?.units ?? 1;
  // Holds the change at each point first.
  const pressure = ints(occupied.length + 1);
  for (let gap = 0; gap < gapCount; gap++) {
    const units = kept === undefined ? gapUnits[gap] : kept[gap] * gapUnits[gap];
    if (units < least) continue;
    pressure[gapFrom[gap]] += units;
    pressure[gapTo[gap]] -= units;
  }
  for (let point = 0, live = 0; point < occupied.length; point++) {
    live += pressure[point];
    pressure[point] = occupied[point] + live;
  }
  return pressure.subarray(0, occupied.length);
}

/** Counts each value from its definition's point to its last use's. A dead definition is not live. */
export function maxliveOf(ranges: LiveRanges): number {
  const { gapStart, gapFrom, gapTo, gapEnd, demand } = ranges;
  const change = ints(demand.occupied.length + 1);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const last = gapStart[segment + 1] - 1;
    if (last < gapStart[segment]) continue;
    const entering = segment < ranges.entrySegmentEnd[ranges.segmentBlock[segment]];
    change[gapFrom[gapStart[segment]] - (entering ? 0 : 1)]++;
    change[
      gapEnd[last] === GapEnd.Exit ? gapTo[last] : (gapEnd[last] === GapEnd.Use ? gapTo[last] : gapFrom[last]) + 1
    ]--;
  }
  let maxlive = 0;
  for (let point = 0, live = 0; point < change.length; point++) maxlive = Math.max(maxlive, (live += change[point]));
  return maxlive;
}
