/**
 * The loads and stores of each web as a minimum cut.
 *
 * A gap's node is inside when the gap is kept. A segment's *unsaved* node is inside when the slot is out of date, and
 * then all its gaps must be kept. A reload is an arc from a kept gap back to the dropped one before it; a store is an
 * arc from an unsaved segment to a saved one after it. So for any prices on the gaps, one cut places all of a web's
 * stores and reloads at least cost, through its phis and ties too.
 */
import { NONE, OperandFlag } from '@spillway/ir';
import { bytes, floats, groupByKey, IntList, ints } from '@spillway/ir/internal';
import { GapEnd, incomingCount, Saved } from '@spillway/liveness/internal';
import { bankOf, isDefinedByTerminator, reloadPrice, usePrice, type Placement, type SpillModel } from '../model.js';
import type { Arcs } from './min-cut.js';
import type { TightPoints } from './tight-points.js';

/** Makes a constant stay where it was defined when moving it would gain nothing. */
const STAY_DISCOUNT = 0.99;
/** An update in memory is one instruction, so it costs much less than a load and a store. */
const UPDATE_FACTOR = 0.95;
const PINNED = 1e16;

/** Only webs that cover a tight point are here; the others keep all their gaps. Each web's nodes and arcs are consecutive. */
export interface CutGraph {
  readonly webCount: number;
  readonly webBank: Int32Array;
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

/** At a join, a store can go on the edges or just after them, so the segment has an unsaved node for each side. */
function unsavedNodeCount(model: SpillModel, segment: number): number {
  const { ranges } = model;
  if (model.recipes[ranges.segmentValue[segment]]) return 0;
  return ranges.sourceStart[segment + 1] - ranges.sourceStart[segment] > 1 ? 2 : 1;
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
function findUpdates({ fn, ranges, web }: SpillModel): Int32Array {
  const updatedUse = ints(ranges.segmentCount).fill(NONE);
  for (let operand = 0; operand < fn.operandTie.length; operand++) {
    const use = fn.operandTie[operand];
    if (use === NONE || !(fn.operandFlags[operand] & OperandFlag.Def) || ranges.gapAfter[operand] === NONE) continue;
    if (!(fn.operandFlags[operand] & fn.operandFlags[use] & OperandFlag.Memory) || fn.operandValue[use] === NONE)
      continue;
    const sameSlot = web[fn.operandValue[use]] === web[fn.operandValue[operand]];
    if (sameSlot && ranges.gapEnd[ranges.gapBefore[use]] === GapEnd.Use)
      updatedUse[ranges.operandSegment[operand]] = use;
  }
  return updatedUse;
}

class ArcBuilder {
  readonly arcs: { count: number; from: Int32Array; to: Int32Array; capacity: Float64Array };
  readonly gain: Float64Array;

  constructor(
    private readonly model: SpillModel,
    private readonly segmentNode: Int32Array,
    private readonly updatedUse: Int32Array,
    nodeCount: number,
    arcLimit: number,
  ) {
    this.arcs = { count: 0, from: ints(arcLimit), to: ints(arcLimit), capacity: floats(arcLimit) };
    this.gain = floats(nodeCount);
  }

  private arc(from: number, to: number, capacity: number): void {
    const { arcs } = this;
    if (from === to) return;
    arcs.from[arcs.count] = from;
    arcs.to[arcs.count] = to;
    arcs.capacity[arcs.count++] = capacity;
  }

  private unsavedNode(segment: number): number {
    const { gapStart } = this.model.ranges;
    return this.segmentNode[segment] + gapStart[segment + 1] - gapStart[segment];
  }

  addSegment(segment: number): void {
    const { model, gain } = this;
    const { ranges } = model;
    const value = ranges.segmentValue[segment];
    const block = ranges.segmentBlock[segment];
    const weight = model.blockWeight[block];
    const first = this.segmentNode[segment];
    const unsaved = this.unsavedNode(segment);
    const stored = !model.recipes[value];
    for (let node = first, gap = ranges.gapStart[segment]; node < unsaved; node++, gap++) {
      const end: GapEnd = ranges.gapEnd[gap];
      if (stored) this.arc(unsaved, node, Infinity);
      if (end === GapEnd.Border) this.arc(node + 1, node, reloadPrice(model, value) * weight);
      else if (end !== GapEnd.Exit) gain[node] += usePrice(model, value, end) * weight;
      if (end === GapEnd.MemoryUse && node + 1 < unsaved) this.arc(node + 1, node, Infinity);
    }
    if (segment < ranges.entrySegmentEnd[block]) this.addEntry(segment, stored);
    else if (!stored) gain[first] -= reloadPrice(model, value) * weight * STAY_DISCOUNT;
    else if (this.updatedUse[segment] !== NONE) this.addUpdate(segment, weight);
    else gain[unsaved] += model.target.costs.store * weight;
    if (stored && (model.frameless[block] || isDefinedByTerminator(model, segment))) {
      gain[unsaved + unsavedNodeCount(model, segment) - 1] += PINNED;
      gain[unsaved] += PINNED;
    }
  }

  private addEntry(segment: number, stored: boolean): void {
    const { model, segmentNode } = this;
    const { ranges, web } = model;
    const { store } = model.target.costs;
    const { incomingStart, incomingEdge } = model.flow.tree.search;
    const value = ranges.segmentValue[segment];
    const block = ranges.segmentBlock[segment];
    const reload = reloadPrice(model, value);
    let unsavedOnEntry = this.unsavedNode(segment);
    if (stored && incomingCount(model.flow.tree, block) > 1) {
      this.arc(unsavedOnEntry + 1, unsavedOnEntry, store * model.blockWeight[block]);
      this.arc(++unsavedOnEntry, segmentNode[segment], Infinity);
    }
    for (
      let link = ranges.sourceStart[segment], at = incomingStart[block];
      link < ranges.sourceStart[segment + 1];
      link++, at++
    ) {
      const source = ranges.sourceSegment[link];
      const weight = model.edgeWeight[incomingEdge[at]];
      if (web[ranges.segmentValue[source]] !== web[value]) {
        this.gain[unsavedOnEntry] += store * weight;
        continue;
      }
      this.arc(segmentNode[segment], this.unsavedNode(source) - 1, reload * weight);
      if (stored) this.arc(this.unsavedNode(source), unsavedOnEntry, store * weight);
    }
  }

  /** One more node says whether the instruction works in a register, with its load and store, or in the slot. */
  private addUpdate(segment: number, weight: number): void {
    const { ranges, target } = this.model;
    const use = this.updatedUse[segment];
    const source = ranges.operandSegment[use];
    const unsaved = this.unsavedNode(segment);
    const inRegister = unsaved + 1;
    const arriving = this.unsavedNode(source) - 1;
    this.gain[arriving] -= target.costs.load * weight;
    this.gain[inRegister] += Math.max(target.costs.load, target.costs.store) * weight * UPDATE_FACTOR;
    this.arc(inRegister, arriving, target.costs.load * weight);
    this.arc(inRegister, unsaved, target.costs.store * weight);
    this.arc(arriving, inRegister, Infinity);
    this.arc(this.segmentNode[segment], inRegister, Infinity);
  }

  /** An input from another web is read on its edge like a use. */
  addForeignInputs(): void {
    const { model } = this;
    const { fn, ranges, web } = model;
    const { incomingStart, incomingEdge } = model.flow.tree.search;
    for (const value of fn.phiValue) {
      const segment = ranges.definingSegment[value];
      if (segment === NONE) continue;
      let at = incomingStart[ranges.segmentBlock[segment]];
      for (let link = ranges.sourceStart[segment]; link < ranges.sourceStart[segment + 1]; link++, at++) {
        const source = ranges.sourceSegment[link];
        const input = ranges.segmentValue[source];
        if (web[input] === web[value] || this.segmentNode[source] === NONE) continue;
        this.gain[this.unsavedNode(source) - 1] += reloadPrice(model, input) * model.edgeWeight[incomingEdge[at]];
      }
    }
  }
}

export function buildCutGraph(model: SpillModel, tight: TightPoints): CutGraph {
  const { ranges } = model;
  const { gapStart, gapFrom, gapTo, sourceStart } = ranges;
  const { owner, webCount } = numberWebs(model, tight);
  const segments = groupByKey(owner, webCount);
  const updatedUse = findUpdates(model);
  const segmentNode = ints(ranges.segmentCount).fill(NONE);
  const [webBank, nodeStart, arcStart, claimStart] = [0, 1, 1, 1].map((extra) => ints(webCount + extra));
  const claimNode = new IntList(segments.members.length);
  const claimGap = new IntList(segments.members.length);
  let nodeCount = 0;
  let arcLimit = 0;
  for (let web = 0; web < webCount; web++) {
    webBank[web] = bankOf(model, ranges.segmentValue[segments.members[segments.start[web]]]);
    for (let at = segments.start[web]; at < segments.start[web + 1]; at++) {
      const segment = segments.members[at];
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
  for (let web = 0; web < webCount; web++) {
    for (let at = segments.start[web]; at < segments.start[web + 1]; at++) builder.addSegment(segments.members[at]);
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
    webBank,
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
