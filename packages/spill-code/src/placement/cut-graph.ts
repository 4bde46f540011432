/**
 * The loads and stores of each web as a minimum cut.
 *
 * A gap's node is inside when the gap is kept. A segment's *dirty* node is inside when the slot is out of date, and
 * then all its gaps must be kept. A reload is an arc from a kept gap back to the dropped one before it; a store is an
 * arc from a dirty segment to a saved one after it. So for any prices on the gaps, one cut places all of a web's
 * stores and reloads at least cost, through its phis and ties too.
 */
import { bytes, floats, groupByKey, IntList, ints } from '@spillway/arrays';
import { InputError, NONE, OperandFlag } from '@spillway/ir';
import { slotCovers } from '@spillway/ir/internal';
import { GapEnd, Saved, type Placement, type SpillModel } from '@spillway/spill-model';
import { ArcBuilder, dirtyNodeCount } from './arc-builder.js';
import type { Arcs } from './min-cut.js';
import { findRemoteSegments } from './remote-segments.js';
import { findTightPoints, type TightPoints } from './tight-points.js';

/** As many as a segment without references can have. */
export const MEMORY_NODES = 3;

/** Only webs that cover a tight point are here; the others keep all their gaps. Each web's nodes and arcs are consecutive. Opaque to users. */
export interface CutGraph {
  readonly model: SpillModel;
  readonly tight: TightPoints;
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
  /** The node of each segment's first gap, or `NONE`. Its other gaps follow, then its dirty nodes. */
  readonly segmentNode: Int32Array;
  /** A lot is a gap that covers tight points. A wide gap may have one for each width, side by side. */
  readonly lotStart: Int32Array;
  readonly lotNode: Int32Array;
  readonly lotGap: Int32Array;
  readonly lotFrom: Int32Array;
  readonly lotTo: Int32Array;
  readonly lotUnits: Uint8Array;
}

/** For each segment, its web's number among those that cover a tight point, or `NONE`. */
function numberWebs(
  { fn, ranges, web }: SpillModel,
  { levels: [{ before }] }: TightPoints,
): { owner: Int32Array; webCount: number } {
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

/** What the auction, `placeAround` and the bound all work on, and leave unchanged. Undefined if no point is tight. */
export function buildCutGraph(model: SpillModel): CutGraph | undefined {
  const { ranges, tightBefore } = model;
  if (tightBefore[tightBefore.length - 1] === 0) return undefined;
  const tight = findTightPoints(model);
  const remote = findRemoteSegments(model);
  const { gapStart, gapFrom, gapTo, gapUnits, sourceStart } = ranges;
  const { owner, webCount } = numberWebs(model, tight);
  const segments = groupByKey(owner, webCount);
  const updatedUse = findUpdates(model);
  const segmentNode = ints(ranges.segmentCount).fill(NONE);
  const nodeStart = ints(webCount + 1);
  const arcStart = ints(webCount + 1);
  const lotStart = ints(webCount + 1);
  const hasRemote = bytes(webCount);
  for (let segment = 0; remote && segment < remote.length; segment++)
    if (remote[segment] && owner[segment] !== NONE) hasRemote[owner[segment]] = 1;
  const lotNode = new IntList(segments.members.length);
  const lotGap = new IntList(segments.members.length);
  const lotFrom = new IntList(segments.members.length);
  const lotTo = new IntList(segments.members.length);
  const { levels } = tight;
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
        for (let level = 0; level < levels.length && levels[level].units <= gapUnits[gap]; level++) {
          const { before } = levels[level];
          if (before[gapFrom[gap]] === before[gapTo[gap]]) continue;
          lotNode.push(nodeCount);
          lotGap.push(gap);
          lotFrom.push(before[gapFrom[gap]]);
          lotTo.push(before[gapTo[gap]]);
        }
      }
      nodeCount += dirtyNodeCount(model, segment) + (updatedUse[segment] === NONE ? 0 : 1);
      arcLimit += 2 * (sourceStart[segment + 1] - sourceStart[segment]) + 3;
    }
    nodeStart[web + 1] = nodeCount;
    lotStart[web + 1] = lotNode.length;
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
  const lotUnits = bytes(lotGap.length);
  for (let lot = 0; lot < lotUnits.length; lot++) lotUnits[lot] = gapUnits[lotGap.items[lot]];
  const { arcs, gain } = builder;
  return {
    model,
    tight,
    webCount,
    stake,
    hasRemote,
    nodeStart,
    arcStart,
    arcs,
    gain,
    segmentNode,
    lotStart,
    lotNode: lotNode.view(),
    lotGap: lotGap.view(),
    lotFrom: lotFrom.view(),
    lotTo: lotTo.view(),
    lotUnits,
  };
}

export function checkCutGraph(model: SpillModel, graph: CutGraph): void {
  if (graph.model !== model) throw new InputError(`function ${model.fn.name}: the cut graph is of another model`);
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
    const dirtyNodes = dirtyNodeCount(model, segment);
    if (dirtyNodes === 0) continue;
    const entering = segment < ranges.entrySegmentEnd[ranges.segmentBlock[segment]];
    if (entering && !inside[node + dirtyNodes - 1]) saved[segment] = Saved.OnEntry | Saved.Within;
    else if (!inside[node]) saved[segment] = Saved.Within;
  }
  return { kept, saved };
}
