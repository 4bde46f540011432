/**
 * The loads and stores of each web as a minimum cut.
 *
 * A gap's node is inside when the gap is kept. A segment's *unsaved* node is inside when the slot is out of date, and
 * then all its gaps must be kept. A reload is an arc from a kept gap back to the dropped one before it; a store is an
 * arc from an unsaved segment to a saved one after it. So for any prices on the gaps, one cut places all of a web's
 * stores and reloads at least cost, through its phis and ties too.
 */
import { NONE, OperandFlag } from '@spillway/ir';
import { bytes, floats, groupByKey, IntList, ints, slotCovers } from '@spillway/ir/internal';
import { GapEnd, Saved } from '@spillway/liveness/internal';
import type { Placement, SpillModel } from '../model.js';
import { ArcBuilder, unsavedNodeCount } from './arc-builder.js';
import type { Arcs } from './min-cut.js';
import type { TightPoints } from './tight-points.js';

/** As many as a segment without references can have. */
export const MEMORY_NODES = 3;

/** Only webs that cover a tight point are here; the others keep all their gaps. Each web's nodes and arcs are consecutive. */
export interface CutGraph {
  readonly webCount: number;
  /** What each web's uses would cost if it were all in memory. */
  readonly stake: Float64Array;
  /** 1 for a web whose first `MEMORY_NODES` nodes stand for all its remote segments, and must be outside. */
  readonly hasRemote: Uint8Array;
  readonly nodeStart: Int32Array;
  readonly arcStart: Int32Array;
  readonly arcs: Arcs;
  /** What each node costs when it is outside, less what it costs inside. */
  readonly gain: Float64Array;
  /** The node of each segment's first gap, or `NONE`. Its other gaps follow, then its unsaved nodes. */
  readonly segmentNode: Int32Array;
  /** A claim is a gap that covers tight points. */
  readonly claimStart: Int32Array;
  readonly claimNode: Int32Array;
  readonly claimGap: Int32Array;
  readonly claimFrom: Int32Array;
  readonly claimTo: Int32Array;
}

/** For each segment, its web's number among those that cover a tight point, or `NONE`. */
function numberWebs({ fn, ranges, web }: SpillModel, { before }: TightPoints): { owner: Int32Array; webCount: number } {
  const { gapStart, gapFrom, gapTo, segmentValue, segmentCount } = ranges;
  const numberOf = ints(2 * fn.valueCount).fill(NONE);
  let webCount = 0;
  for (let segment = 0; segment < segmentCount; segment++) {
    const own = web[segmentValue[segment]];
    for (let gap = gapStart[segment]; numberOf[own] === NONE && gap < gapStart[segment + 1]; gap++) {
      if (before[gapFrom[gap]] < before[gapTo[gap]]) numberOf[own] = webCount++;
    }
  }
  const owner = ints(segmentCount);
  for (let segment = 0; segment < segmentCount; segment++) {
    owner[segment] = gapStart[segment] < gapStart[segment + 1] ? numberOf[web[segmentValue[segment]]] : NONE;
  }
  return { owner, webCount };
}

/** For each segment that an instruction could compute in its slot, the tied use that would be read from there. */
function findUpdates({ fn, target, ranges, web }: SpillModel): Int32Array {
  const updatedUse = ints(ranges.segmentCount).fill(NONE);
  for (let operand = 0; operand < fn.operandTie.length; operand++) {
    const use = fn.operandTie[operand];
    if (use === NONE || !(fn.operandFlags[operand] & OperandFlag.Def) || ranges.gapAfter[operand] === NONE) continue;
    if (fn.operandValue[use] === NONE || !slotCovers(fn, target, operand) || !slotCovers(fn, target, use)) continue;
    const sameSlot = web[fn.operandValue[use]] === web[fn.operandValue[operand]];
    if (sameSlot && ranges.gapEnd[ranges.gapBefore[use]] === GapEnd.Use)
      updatedUse[ranges.operandSegment[operand]] = use;
  }
  return updatedUse;
}

export function buildCutGraph(model: SpillModel, tight: TightPoints, remote?: Uint8Array): CutGraph {
  const { ranges } = model;
  const { gapStart, gapFrom, gapTo, sourceStart } = ranges;
  const { owner, webCount } = numberWebs(model, tight);
  const segments = groupByKey(owner, webCount);
  const updatedUse = findUpdates(model);
  const segmentNode = ints(ranges.segmentCount).fill(NONE);
  const nodeStart = ints(webCount + 1);
  const arcStart = ints(webCount + 1);
  const claimStart = ints(webCount + 1);
  const hasRemote = bytes(webCount);
  for (let segment = 0; remote && segment < remote.length; segment++)
    if (remote[segment] && owner[segment] !== NONE) hasRemote[owner[segment]] = 1;
  const claimNode = new IntList(segments.members.length);
  const claimGap = new IntList(segments.members.length);
  let nodeCount = 0;
  let arcLimit = 0;
  for (let web = 0; web < webCount; web++) {
    if (hasRemote[web]) nodeCount += MEMORY_NODES;
    for (let at = segments.start[web]; at < segments.start[web + 1]; at++) {
      const segment = segments.members[at];
      if (remote?.[segment]) {
        segmentNode[segment] = nodeStart[web];
        for (let link = sourceStart[segment]; link < sourceStart[segment + 1]; link++)
          arcLimit += 1 - remote[ranges.sourceSegment[link]];
        continue;
      }
      segmentNode[segment] = nodeCount;
      for (let gap = gapStart[segment]; gap < gapStart[segment + 1]; gap++, nodeCount++) {
        arcLimit += 2;
        if (tight.before[gapFrom[gap]] === tight.before[gapTo[gap]]) continue;
        claimNode.push(nodeCount);
        claimGap.push(gap);
      }
      nodeCount += unsavedNodeCount(model, segment) + (updatedUse[segment] === NONE ? 0 : 1);
      arcLimit += 2 * (sourceStart[segment + 1] - sourceStart[segment]) + 3;
    }
    nodeStart[web + 1] = nodeCount;
    claimStart[web + 1] = claimNode.length;
  }
  const builder = new ArcBuilder(model, segmentNode, updatedUse, nodeCount, arcLimit);
  const stake = floats(webCount);
  for (let web = 0; web < webCount; web++) {
    for (let at = segments.start[web]; at < segments.start[web + 1]; at++) {
      if (remote?.[segments.members[at]]) builder.addRemoteSegment(segments.members[at]);
      else stake[web] += builder.addSegment(segments.members[at]);
    }
    arcStart[web + 1] = builder.arcs.count;
  }
  builder.addForeignInputs();
  const claimFrom = ints(claimGap.length);
  const claimTo = ints(claimGap.length);
  for (let claim = 0; claim < claimGap.length; claim++) {
    claimFrom[claim] = tight.before[gapFrom[claimGap.items[claim]]];
    claimTo[claim] = tight.before[gapTo[claimGap.items[claim]]];
  }
  const { arcs, gain } = builder;
  return {
    webCount,
    stake,
    hasRemote,
    nodeStart,
    arcStart,
    arcs,
    gain,
    segmentNode,
    claimStart,
    claimNode: claimNode.view(),
    claimGap: claimGap.view(),
    claimFrom,
    claimTo,
  };
}

/** What a web's cut costs beyond keeping all its gaps. */
export function cutCost({ nodeStart, arcStart, arcs, gain }: CutGraph, inside: Uint8Array, web: number): number {
  let cost = 0;
  for (let node = nodeStart[web]; node < nodeStart[web + 1]; node++) if (!inside[node]) cost += gain[node];
  for (let arc = arcStart[web]; arc < arcStart[web + 1]; arc++) {
    if (inside[arcs.from[arc]] > inside[arcs.to[arc]]) cost += arcs.capacity[arc];
  }
  return cost;
}

export function placementOfCut(model: SpillModel, { segmentNode }: CutGraph, inside: Uint8Array): Placement {
  const { ranges } = model;
  const kept = bytes(ranges.gapCount).fill(1);
  const saved = bytes(ranges.segmentCount);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    let node = segmentNode[segment];
    if (node === NONE) continue;
    for (let gap = ranges.gapStart[segment]; gap < ranges.gapStart[segment + 1]; gap++) kept[gap] = inside[node++];
    const unsavedNodes = unsavedNodeCount(model, segment);
    if (unsavedNodes === 0) continue;
    const entering = segment < ranges.entrySegmentEnd[ranges.segmentBlock[segment]];
    if (entering && !inside[node + unsavedNodes - 1]) saved[segment] = Saved.OnEntry | Saved.Within;
    else if (!inside[node]) saved[segment] = Saved.Within;
  }
  return { kept, saved };
}
