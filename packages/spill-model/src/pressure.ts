import { copyOfInts, ints } from '@spillway/arrays';
import { GapEnd, type LiveRanges } from './live-ranges.js';

/** The registers wanted at each point by the instructions and the gaps: those that are `kept`, or else all. */
export function pressureOfGaps({ demand, gapCount, gapFrom, gapTo }: LiveRanges, kept?: Uint8Array): Int32Array {
  const pressure = copyOfInts(demand.occupied);
  const change = ints(pressure.length + 1);
  for (let gap = 0; gap < gapCount; gap++) {
    if (kept !== undefined && !kept[gap]) continue;
    change[gapFrom[gap]]++;
    change[gapTo[gap]]--;
  }
  for (let point = 0, live = 0; point < pressure.length; point++) pressure[point] += live += change[point];
  return pressure;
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
