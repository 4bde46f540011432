import { bytes, ints } from '@spillway/arrays';
import { GapEnd, type LiveRanges, type SpillModel } from '@spillway/spill-model';

/** Marks of passing segments that the search has not admitted yet. */
const CONTESTED = 1;
const UNCONTESTED = 2;

function passesThrough({ gapStart, gapEnd, entrySegmentEnd, segmentBlock }: LiveRanges, segment: number): boolean {
  const entering = segment < entrySegmentEnd[segmentBlock[segment]];
  return entering && gapStart[segment + 1] - gapStart[segment] === 1 && gapEnd[gapStart[segment]] === GapEnd.Exit;
}

/**
 * Where hundreds of values pass through a block unused, most must be in memory, and weighing them all would take most
 * of the time. A search backwards from the uses, which leaves loop exits for last, admits to each block the values
 * that are needed soonest. The rest are *remote*, and stay in memory without bidding. Undefined if there are none.
 */
export function findRemoteSegments({ ranges, flow, maxlive, frameless }: SpillModel): Uint8Array | undefined {
  const mostPassing = 2 * ranges.demand.masks.capacity;
  if (maxlive <= mostPassing) return undefined;
  const { segmentBlock, sourceStart, sourceSegment, firstSegment, entrySegmentEnd } = ranges;
  const remote = bytes(ranges.segmentCount);
  const admitted = ints(firstSegment.length);
  let frontier: number[] = [];
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const block = segmentBlock[segment];
    const crowded = entrySegmentEnd[block] - firstSegment[block] > mostPassing && !frameless[block];
    if (passesThrough(ranges, segment)) remote[segment] = crowded ? CONTESTED : UNCONTESTED;
    else if (segment < entrySegmentEnd[block]) frontier.push(segment);
  }
  function admit(segment: number): void {
    if (remote[segment] === 0 || (remote[segment] === CONTESTED && admitted[segmentBlock[segment]]++ >= mostPassing))
      return;
    remote[segment] = 0;
    frontier.push(segment);
  }
  while (frontier.length > 0) {
    const behindExits: number[] = [];
    for (const segment of frontier) {
      for (let link = sourceStart[segment]; link < sourceStart[segment + 1]; link++) {
        const source = sourceSegment[link];
        if (flow.loops.depth[segmentBlock[source]] > flow.loops.depth[segmentBlock[segment]]) behindExits.push(source);
        else admit(source);
      }
    }
    frontier = [];
    behindExits.forEach(admit);
  }
  for (let segment = 0; segment < remote.length; segment++) remote[segment] &= CONTESTED;
  return remote.includes(1) ? remote : undefined;
}
