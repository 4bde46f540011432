import { NONE } from '@spillway/ir';
import { floats, ints } from '@spillway/ir/internal';
import { GapEnd, hasNoPlace, incomingCount } from '@spillway/liveness/internal';
import { isDefinedByTerminator, reloadPrice, usePrice, type SpillModel } from '../model.js';

/** Makes a constant stay where it was defined when moving it would gain nothing. */
const STAY_DISCOUNT = 0.99;
/** An update in memory is one instruction, so it costs much less than a load and a store. */
const UPDATE_FACTOR = 0.95;
const PINNED = 1e16;

/** At a join, a store can go on the edges or just after them, so the segment has an unsaved node for each side. */
export function unsavedNodeCount(model: SpillModel, segment: number): number {
  const { ranges } = model;
  if (model.recipes[ranges.segmentValue[segment]]) return 0;
  return ranges.sourceStart[segment + 1] - ranges.sourceStart[segment] > 1 ? 2 : 1;
}

/** Writes the costs of segments as arcs and gains on nodes that are numbered already. */
export class ArcBuilder {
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

  /** Returns what the segment's uses cost in memory. */
  addSegment(segment: number): number {
    const { model, gain } = this;
    const { ranges } = model;
    const value = ranges.segmentValue[segment];
    const block = ranges.segmentBlock[segment];
    const weight = model.blockWeight[block];
    const first = this.segmentNode[segment];
    const unsaved = this.unsavedNode(segment);
    const stored = !model.recipes[value];
    let stake = 0;
    for (let node = first, gap = ranges.gapStart[segment]; node < unsaved; node++, gap++) {
      const end: GapEnd = ranges.gapEnd[gap];
      if (stored) this.arc(unsaved, node, Infinity);
      if (end === GapEnd.Border) this.arc(node + 1, node, reloadPrice(model, value) * weight);
      else if (end !== GapEnd.Exit) stake += gain[node] = usePrice(model, value, end) * weight;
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
    return stake;
  }

  /** A remote segment is in memory throughout, so only the stores on the way in remain. */
  addRemoteSegment(segment: number): void {
    const { ranges, web, recipes, edgeWeight, target, flow } = this.model;
    const { incomingStart, incomingEdge } = flow.tree.search;
    const value = ranges.segmentValue[segment];
    const memory = this.segmentNode[segment];
    let at = incomingStart[ranges.segmentBlock[segment]];
    for (
      let link = ranges.sourceStart[segment];
      !recipes[value] && link < ranges.sourceStart[segment + 1];
      link++, at++
    ) {
      const source = ranges.sourceSegment[link];
      const store = target.costs.store * edgeWeight[incomingEdge[at]];
      if (web[ranges.segmentValue[source]] !== web[value]) this.gain[memory] += store;
      else if (this.segmentNode[source] !== memory) this.arc(this.unsavedNode(source), memory, store);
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
      this.arc(
        segmentNode[segment],
        this.unsavedNode(source) - 1,
        hasNoPlace(model.fn, model.flow, incomingEdge[at]) ? Infinity : reload * weight,
      );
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
