import { ints } from '@spillway/arrays';
import { NONE, type MachineFunction } from '@spillway/ir';
import type { ControlFlow } from '@spillway/liveness';
import type { LiveRanges } from './live-ranges.js';

/** Fills in `sourceSegment` from the side of each predecessor, whose segments can then be looked up by value. */
export function linkSegments(fn: MachineFunction, flow: ControlFlow, ranges: LiveRanges): void {
  const segmentOf = ints(fn.valueCount);
  const { incomingStart, incomingEdge, edgeSource, edgePlace } = flow.tree.search;
  const { segmentValue, sourceStart, sourceSegment, segmentBlock } = ranges;

  const placeOfBlock = ints(fn.blockCount).fill(NONE);
  for (const block of flow.tree.preorder) {
    for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++) {
      placeOfBlock[edgeSource[incomingEdge[at]]] = at - incomingStart[block];
    }
    // A phi's sources hold values for now.
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      const base = sourceStart[ranges.definingSegment[fn.phiValue[phi]]];
      for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
        const place = placeOfBlock[fn.phiInputBlock[input]];
        if (place !== NONE) sourceSegment[base + place] = fn.phiInputValue[input];
      }
    }
  }
  let segment = 0;
  for (const block of flow.tree.preorder) {
    for (; segment < ranges.segmentCount && segmentBlock[segment] === block; segment++)
      segmentOf[segmentValue[segment]] = segment;
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const next = fn.edgeTarget[edge];
      const end = ranges.entrySegmentEnd[next];
      const firstPhi = end - (fn.phiStart[next + 1] - fn.phiStart[next]);
      for (let entry = ranges.firstSegment[next]; entry < end; entry++) {
        const link = sourceStart[entry] + edgePlace[edge];
        sourceSegment[link] = segmentOf[entry < firstPhi ? segmentValue[entry] : sourceSegment[link]];
      }
    }
  }
}
