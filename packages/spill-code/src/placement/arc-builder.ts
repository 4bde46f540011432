/**
 * Writes what a segment costs as arcs, which are paid when they lead from a kept or dirty node to one that is not, and
 * as gains, which are paid when their node is outside. For `a = …; call; … = a; jump`:
 *
 *     dirty ──∞──▶ gap 0 (gain: a reload)       dirty gains a store: outside, `a` is stored at its definition
 *       └────∞──▶ gap 1 ◀──reload── the first gap of `a` in the next block
 *
 * So dropping either gap forces the store. Dropping gap 0 pays for the reload at the use, and dropping gap 1 pays for
 * one on the edge if the next block keeps the value. Linear in the gaps and links.
 */
import { floats, ints } from '@spillway/arrays';
import { incomingCount } from '@spillway/dominance';
import { NONE } from '@spillway/ir';
import { GapEnd, isDefinedByTerminator, reloadPrice, usePrice, type SpillModel } from '@spillway/spill-model';

/** Makes a constant stay where it was defined when moving it would gain nothing. */
const STAY_DISCOUNT = 0.99;
/** An update in memory is one instruction, so it costs much less than a load and a store. */
const UPDATE_FACTOR = 0.95;
const PINNED = 1e16;

/** At a join, a store can go on the edges or just after them, so the segment has a dirty node for each side. */
export function dirtyNodeCount(model: SpillModel, segment: number): number {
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

  private dirtyNode(segment: number): number {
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
    const dirty = this.dirtyNode(segment);
    const stored = !model.recipes[value];
    let stake = 0;
    for (let node = first, gap = ranges.gapStart[segment]; node < dirty; node++, gap++) {
      const end: GapEnd = ranges.gapEnd[gap];
      if (stored) this.arc(dirty, node, Infinity);
      if (end === GapEnd.Border) this.arc(node + 1, node, reloadPrice(model, value) * weight);
      else if (end !== GapEnd.Exit) stake += gain[node] = usePrice(model, value, end) * weight;
      if (end === GapEnd.MemoryUse && node + 1 < dirty) this.arc(node + 1, node, Infinity);
    }
    if (segment < ranges.entrySegmentEnd[block]) this.addEntry(segment, stored);
    else if (!stored) gain[first] -= reloadPrice(model, value) * weight * STAY_DISCOUNT;
    else if (this.updatedUse[segment] !== NONE) this.addUpdate(segment, weight);
    else gain[dirty] += model.target.costs.store * weight;
    if (stored && (model.frameless[block] || isDefinedByTerminator(model, segment))) {
      gain[dirty + dirtyNodeCount(model, segment) - 1] += PINNED;
      gain[dirty] += PINNED;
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
      else if (this.segmentNode[source] !== memory) this.arc(this.dirtyNode(source), memory, store);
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
    let dirtyOnEntry = this.dirtyNode(segment);
    if (stored && incomingCount(model.flow.tree, block) > 1) {
      this.arc(dirtyOnEntry + 1, dirtyOnEntry, store * model.blockWeight[block]);
      this.arc(++dirtyOnEntry, segmentNode[segment], Infinity);
    }
    for (
      let link = ranges.sourceStart[segment], at = incomingStart[block];
      link < ranges.sourceStart[segment + 1];
      link++, at++
    ) {
      const source = ranges.sourceSegment[link];
      const weight = model.edgeWeight[incomingEdge[at]];
      if (web[ranges.segmentValue[source]] !== web[value]) {
        this.gain[dirtyOnEntry] += store * weight;
        continue;
      }
      this.arc(
        segmentNode[segment],
        this.dirtyNode(source) - 1,
        ranges.borders.noPlace[incomingEdge[at]] ? Infinity : reload * weight,
      );
      if (stored) this.arc(this.dirtyNode(source), dirtyOnEntry, store * weight);
    }
  }

  /** One more node says whether the instruction works in a register, with its load and store, or in the slot. */
  private addUpdate(segment: number, weight: number): void {
    const { ranges, target } = this.model;
    const use = this.updatedUse[segment];
    const source = ranges.operandSegment[use];
    const dirty = this.dirtyNode(segment);
    const inRegister = dirty + 1;
    const arriving = this.dirtyNode(source) - 1;
    this.gain[arriving] -= target.costs.load * weight;
    this.gain[inRegister] += Math.max(target.costs.load, target.costs.store) * weight * UPDATE_FACTOR;
    this.arc(inRegister, arriving, target.costs.load * weight);
    this.arc(inRegister, dirty, target.costs.store * weight);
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
        this.gain[this.dirtyNode(source) - 1] += reloadPrice(model, input) * model.edgeWeight[incomingEdge[at]];
      }
    }
  }
}
