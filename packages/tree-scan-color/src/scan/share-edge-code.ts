/**
 * Code that most edges into a block need is cheaper once, at the block's start; likewise before a branch for the
 * edges out of it. That saves space, and the jumps that critical edges would need.
 */
import { floats } from '@spillway/arrays';
import {
  bankOfRegister,
  bitOfRegister,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  type Block,
  type Edge,
  type Register,
} from '@spillway/ir';
import type { Mask, MaskArray } from '@spillway/ir/internal';
import { Saved, SIZE_WEIGHT } from '@spillway/spill-model';
import { relocateEntry, relocateExit, segmentEnd } from './borders.js';
import type { EdgeResolver } from './edges.js';
import type { RegisterFile } from './register-file.js';

/** The share of a jump that one edit on a critical edge is charged. */
const JUMP_SHARE = 0.5;
/** Among equals, the code goes where it stands once. */
const TIE_BREAK = 0.999;

export class EdgeCodeSharer {
  /** For each register of a bank, the weight of the edges that speak for it. */
  private readonly votes: Float64Array;
  private readonly inUse: MaskArray;

  constructor(
    private readonly file: RegisterFile,
    private readonly edges: EdgeResolver,
    private readonly locations: Int32Array,
  ) {
    this.votes = floats(file.masks.capacity);
    this.inUse = file.masks.array(file.prepared.target.banks.length);
  }

  private edgeCost(edge: Edge, price: number): number {
    const { flow, ranges, target } = this.file.prepared;
    return (
      (flow.edgeFrequency[edge] + SIZE_WEIGHT) *
      (price + (ranges.borders.critical[edge] ? JUMP_SHARE * target.costs.move : 0))
    );
  }

  private blockCost(block: Block, price: number): number {
    return (this.file.prepared.flow.frequency[block] + SIZE_WEIGHT) * price * TIE_BREAK;
  }

  private unitsOf(segment: number, register: Register): Mask {
    return this.file.span(this.file.prepared.ranges.segmentValue[segment], register);
  }

  private isInUse(segment: number, register: Register): boolean {
    return Boolean(this.inUse[bankOfRegister(register)] & this.unitsOf(segment, register));
  }

  private use(segment: number, register: Register): void {
    this.inUse[bankOfRegister(register)] |= this.unitsOf(segment, register);
  }

  private markInUse(registers: Int32Array, from: number, to: number): void {
    this.inUse.fill(this.file.masks.none);
    for (let segment = from; segment < to; segment++)
      if (registers[segment] !== NONE) this.use(segment, registers[segment]);
  }

  /** Where the segment had best arrive: in its own register, in another that is free, or with `NONE` in memory. */
  private bestArrival(block: Block, segment: number): Register {
    const { votes, edges } = this;
    const { ranges, flow, target, residency } = this.file.prepared;
    const { incomingStart, incomingEdge } = flow.tree.search;
    const own = edges.entryRegister[segment];
    let best = own;
    let allInMemory =
      (residency.saved[segment] & Saved.OnEntry) !== 0 || residency.recipes[ranges.segmentValue[segment]] !== undefined;
    votes.fill(0);
    for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++) {
      const from = edges.exitRegister[edges.sourceOn(incomingEdge[at], segment)];
      if (from === NONE) continue;
      allInMemory = false;
      votes[bitOfRegister(from)] += this.edgeCost(incomingEdge[at], target.costs.move);
      if (!this.isInUse(segment, from) && (best === own || votes[bitOfRegister(from)] > votes[bitOfRegister(best)]))
        best = from;
    }
    if (allInMemory) return ranges.definingSegment[ranges.segmentValue[segment]] === segment ? own : NONE;
    return votes[bitOfRegister(best)] - votes[bitOfRegister(own)] > this.blockCost(block, target.costs.move)
      ? best
      : own;
  }

  sinkIntoJoin(block: Block): void {
    const { file, edges } = this;
    const { ranges } = file.prepared;
    const { entryRegister, exitRegister } = edges;
    let arrivals: Map<number, Register> | undefined;
    let marked = false;
    for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
      let differing = 0;
      for (
        let link = ranges.sourceStart[segment];
        entryRegister[segment] !== NONE && link < ranges.sourceStart[segment + 1];
        link++
      ) {
        if (exitRegister[ranges.sourceSegment[link]] !== entryRegister[segment]) differing++;
      }
      if (differing < 2) continue;
      if (!marked && ranges.borders.noPlaceInto[block]) return;
      if (!marked) this.markInUse(entryRegister, ranges.firstSegment[block], ranges.entrySegmentEnd[block]);
      marked = true;
      const arrival = this.bestArrival(block, segment);
      if (arrival === entryRegister[segment]) continue;
      (arrivals ??= new Map()).set(segment, arrival);
      if (arrival !== NONE) this.use(segment, arrival);
    }
    if (arrivals) relocateEntry(file, edges, block, arrivals);
  }

  /** For each segment that some edge wants elsewhere, the first such register; undefined if there is none or no way. */
  private wantedElsewhere(block: Block): Map<number, Register> | undefined {
    const { edges } = this;
    const { fn, ranges, residency } = this.file.prepared;
    let wanted: Map<number, Register> | undefined;
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const next = fn.edgeTarget[edge];
      if (ranges.borders.noPlace[edge] || residency.frameless[block] > residency.frameless[next]) return undefined;
      for (let segment = ranges.firstSegment[next]; segment < ranges.entrySegmentEnd[next]; segment++) {
        const to = edges.entryRegister[segment];
        if (to !== NONE && to !== edges.exitRegister[edges.sourceOn(edge, segment)])
          (wanted ??= new Map()).set(edges.sourceOn(edge, segment), to);
      }
    }
    return wanted;
  }

  hoistAboveBranch(block: Block): void {
    const { file, edges, inUse } = this;
    const { fn, ranges, target, residency } = file.prepared;
    const branch = fn.instructionStart[block + 1] - 1;
    const wanted = ranges.demand.constrained[branch] ? undefined : this.wantedElsewhere(block);
    if (!wanted) return;
    this.markInUse(edges.exitRegister, ranges.firstSegment[block], segmentEnd(file, block));
    for (let operand = fn.operandStart[branch]; operand < fn.operandStart[branch + 1]; operand++) {
      if (fn.operandFlags[operand] & OperandFlag.Def) return;
      const register = locationIndex(this.locations[operand]);
      if (locationKind(this.locations[operand]) === LocationKind.Register)
        this.inUse[bankOfRegister(register)] |= file.masks.span(
          bitOfRegister(register),
          ranges.demand.operandUnits[operand],
        );
    }
    const savings = new Map<number, number>();
    const priceOf = (source: number): number => {
      const recipe = residency.recipes[ranges.segmentValue[source]];
      return edges.exitRegister[source] === NONE && !recipe ? target.costs.load : target.costs.move;
    };
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const next = fn.edgeTarget[edge];
      for (let segment = ranges.firstSegment[next]; segment < ranges.entrySegmentEnd[next]; segment++) {
        const source = edges.sourceOn(edge, segment);
        const to = edges.entryRegister[segment];
        if (to === NONE || !wanted.has(source)) continue;
        const sign = to === wanted.get(source) ? 1 : to === edges.exitRegister[source] ? -1 : 0;
        savings.set(source, (savings.get(source) ?? 0) + sign * this.edgeCost(edge, priceOf(source)));
      }
    }
    for (const [source, to] of wanted) {
      if (this.isInUse(source, to) || (savings.get(source) ?? 0) <= this.blockCost(block, priceOf(source)))
        wanted.delete(source);
      else this.use(source, to);
    }
    if (wanted.size > 0) relocateExit(file, edges, block, wanted, inUse);
  }
}
