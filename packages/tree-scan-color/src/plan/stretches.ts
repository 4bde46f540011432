import {
  InstructionFlag,
  NONE,
  OperandFlag,
  type Block,
  type Instruction,
  type Operand,
  type Value,
} from '@spillway/ir';
import { bytes, floats, ints } from '@spillway/ir/internal';
import { endPoint, isCritical, SIZE_WEIGHT, UseKind } from '@spillway/liveness/internal';
import { isDropped, partnerOf, type Subject } from '../subject.js';

/** A move on a critical edge may need a jump too. */
const CRITICAL_EDGE_FACTOR = 2;

/**
 * A stretch is a value's unbroken stay in a register within one block. A link joins two stretches that cost a move
 * unless they share a register. A value that is in a register for one instruction only has no stretch.
 */
export interface Stretches {
  count: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly bank: Uint8Array;
  /** The registers that all its operands accept. */
  readonly mask: Int32Array;
  /** That of its block. */
  readonly weight: Float64Array;
  /** The fixed register that it begins in, and the one that it ends in, plus one; 0 for none. */
  readonly bornIn: Uint8Array;
  readonly endsIn: Uint8Array;
  /** 1 if it is live at either end of its block or across a clobber, so that its choice is narrower than it looks. */
  readonly exposed: Uint8Array;

  linkCount: number;
  readonly linkFirst: Int32Array;
  readonly linkSecond: Int32Array;
  readonly linkWeight: Float64Array;
  /** 1 where the two are of one web, so that all the stretches joined by such links can have one register. */
  readonly linkJoins: Uint8Array;

  /** The stretch that each entry segment starts with, and the one that follows each operand; or `NONE`. */
  readonly atEntry: Int32Array;
  readonly afterOperand: Int32Array;
  /** At each point, the registers that fixed operands and clobbers take. */
  readonly blocked: Int32Array;
}

function emptyStretches({ fn, ranges, residency: { kept } }: Subject): Stretches {
  // Each stretch begins with a kept gap, and an instruction links only the stretches that it begins.
  let limit = 0;
  for (let gap = 0; gap < kept.length; gap++) limit += kept[gap];
  const linkLimit = ranges.sourceSegment.length + limit;
  return {
    count: 0,
    from: ints(limit),
    to: ints(limit),
    bank: bytes(limit),
    mask: ints(limit),
    weight: floats(limit),
    bornIn: bytes(limit),
    endsIn: bytes(limit),
    exposed: bytes(limit),
    linkCount: 0,
    linkFirst: ints(linkLimit),
    linkSecond: ints(linkLimit),
    linkWeight: floats(linkLimit),
    linkJoins: bytes(linkLimit),
    atEntry: ints(ranges.segmentCount).fill(NONE),
    afterOperand: ints(fn.operandValue.length).fill(NONE),
    blocked: ints(ranges.demand.occupied.length),
  };
}

class StretchFinder {
  private readonly current: Int32Array;
  private readonly atExit: Int32Array;
  /** The instruction, plus one, at which each value's stretch was last advanced, and the stretch that ended there. */
  private readonly advancedAt: Int32Array;
  private readonly arrived: Int32Array;
  private readonly lastClobber: Int32Array;
  private weight = 0;
  private frameless = false;

  constructor(
    private readonly subject: Subject,
    private readonly stretches: Stretches,
  ) {
    const { fn, ranges, target } = subject;
    this.current = ints(fn.valueCount);
    this.advancedAt = ints(fn.valueCount);
    this.arrived = ints(fn.valueCount);
    this.atExit = ints(ranges.segmentCount);
    this.lastClobber = ints(target.banks.length).fill(NONE);
  }

  private open(value: Value, bank: number, from: number): number {
    const { stretches, subject } = this;
    const stretch = stretches.count++;
    const avoided = this.frameless ? subject.target.conventions[subject.fn.convention].calleeSaved[bank] : 0;
    stretches.from[stretch] = stretches.to[stretch] = from;
    stretches.bank[stretch] = bank;
    stretches.mask[stretch] = subject.ranges.demand.usable[bank] & ~avoided;
    stretches.weight[stretch] = this.weight;
    return (this.current[value] = stretch);
  }

  private narrow(stretch: number, mask: number): void {
    if (this.stretches.mask[stretch] & mask) this.stretches.mask[stretch] &= mask;
  }

  private link(first: number, second: number, weight: number, joins: boolean): void {
    const { stretches } = this;
    stretches.linkFirst[stretches.linkCount] = first;
    stretches.linkSecond[stretches.linkCount] = second;
    stretches.linkWeight[stretches.linkCount] = weight;
    stretches.linkJoins[stretches.linkCount++] = joins ? 1 : 0;
  }

  addBlock(block: Block): void {
    const { stretches, current } = this;
    const { fn, ranges, residency, flow } = this.subject;
    const { demand, gapStart, segmentValue, segmentBlock } = ranges;
    this.weight = flow.frequency[block] + SIZE_WEIGHT;
    this.frameless = residency.frameless[block] === 1;
    let point = demand.firstPoint[block];
    for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
      const value = segmentValue[segment];
      current[value] = NONE;
      if (gapStart[segment] === gapStart[segment + 1] || !residency.kept[gapStart[segment]]) continue;
      const bank = ranges.valueBank[value];
      stretches.atEntry[segment] = this.open(value, bank, demand.bankBase[bank] + point);
      stretches.exposed[current[value]] = 1;
    }
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      this.addInstruction(instruction, point + 1);
      point += 2;
    }
    const end = endPoint(fn, demand, block);
    for (
      let segment = ranges.firstSegment[block];
      segment < ranges.segmentCount && segmentBlock[segment] === block;
      segment++
    ) {
      const stretch = (this.atExit[segment] =
        gapStart[segment] === gapStart[segment + 1] ? NONE : current[segmentValue[segment]]);
      if (stretch === NONE) continue;
      stretches.to[stretch] = demand.bankBase[stretches.bank[stretch]] + end;
      stretches.exposed[stretch] = 1;
    }
  }

  private addInstruction(instruction: Instruction, point: number): void {
    const { fn, ranges } = this.subject;
    const { demand } = ranges;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    for (let operand = start; operand < end; operand++) {
      if (fn.operandValue[operand] !== NONE && !(fn.operandFlags[operand] & OperandFlag.Def)) {
        this.addUse(instruction, operand, demand.bankBase[demand.operandBank[operand]] + point);
      }
    }
    const clobbers = fn.instructionClobbers[instruction];
    for (let bank = 0; clobbers !== NONE && bank < demand.bankBase.length; bank++) {
      if (demand.bankBase[bank] === NONE || fn.clobberSets[clobbers][bank] === 0) continue;
      this.lastClobber[bank] = demand.bankBase[bank] + point + 1;
      this.stretches.blocked[this.lastClobber[bank]] |= fn.clobberSets[clobbers][bank];
    }
    for (let operand = start; operand < end; operand++) {
      if (fn.operandValue[operand] !== NONE && fn.operandFlags[operand] & OperandFlag.Def) {
        this.addDefinition(instruction, operand, demand.bankBase[demand.operandBank[operand]] + point);
      }
    }
  }

  private fixedRegister(instruction: Instruction, operand: Operand): number {
    const { fn, ranges } = this.subject;
    if (!ranges.demand.constrained[instruction]) return NONE;
    const tie = fn.operandTie[operand];
    return fn.operandFixed[operand] !== NONE || tie === NONE ? fn.operandFixed[operand] : fn.operandFixed[tie];
  }

  private addUse(instruction: Instruction, use: Operand, point: number): void {
    const { stretches, current, arrived, subject } = this;
    const { fn } = subject;
    const { demand } = subject.ranges;
    const value = fn.operandValue[use];
    const bank = demand.operandBank[use];
    const fixed = this.fixedRegister(instruction, use);
    const handsOver = fixed !== NONE || partnerOf(fn, instruction, use) !== NONE;
    if (this.advancedAt[value] !== instruction + 1) {
      this.advancedAt[value] = instruction + 1;
      const stretch = (arrived[value] = current[value]);
      if (stretch !== NONE) {
        const holdsOn =
          !handsOver && subject.residency.kept[subject.ranges.gapBefore[use]] && !isDropped(subject, instruction);
        stretches.to[stretch] = holdsOn ? point + 1 : point;
        if (this.lastClobber[bank] >= stretches.from[stretch]) stretches.exposed[stretch] = 1;
      }
      if (!subject.staysAfter[use]) current[value] = NONE;
      else if (fixed !== NONE) {
        // The fixed register is marked as blocked, so the value's own stay in it must not look like a conflict.
        const survives = demand.useKind[use] === UseKind.ReadThrough;
        const next = this.open(value, bank, survives ? point + 1 : point);
        if (stretch !== NONE) this.link(stretch, next, this.weight, true);
        else if (survives) stretches.bornIn[next] = (fixed & 31) + 1;
      } else if (stretch === NONE) this.open(value, bank, point);
    }
    stretches.afterOperand[use] = current[value];
    if (fixed !== NONE) {
      stretches.blocked[point] |= 1 << fixed;
      if (arrived[value] !== NONE) stretches.endsIn[arrived[value]] = (fixed & 31) + 1;
    } else if (!handsOver) {
      const stretch = arrived[value] === NONE ? current[value] : arrived[value];
      if (stretch !== NONE) this.narrow(stretch, demand.operandMask[use]);
    }
  }

  private addDefinition(instruction: Instruction, definition: Operand, point: number): void {
    const { stretches, subject } = this;
    const { fn, residency } = subject;
    const { demand } = subject.ranges;
    const value = fn.operandValue[definition];
    const fixed = this.fixedRegister(instruction, definition);
    const partner = partnerOf(fn, instruction, definition);
    const source = partner === NONE ? NONE : fn.operandValue[partner];
    const early = source !== NONE || (fn.operandFlags[definition] & OperandFlag.EarlyClobber) !== 0;
    this.current[value] = NONE;
    if (fixed !== NONE) {
      stretches.blocked[point + 1] |= 1 << fixed;
      if (early) stretches.blocked[point] |= 1 << fixed;
    }
    if (!subject.staysAfter[definition]) return;
    const bank = demand.operandBank[definition];
    const late = fixed !== NONE || this.lastClobber[bank] === point + 1;
    const stretch = this.open(value, bank, late ? point + 2 : early ? point : point + 1);
    stretches.afterOperand[definition] = stretch;
    if (fixed !== NONE) stretches.bornIn[stretch] = (fixed & 31) + 1;
    else if (!(fn.instructionFlags[instruction] & InstructionFlag.Copy)) {
      this.narrow(stretch, demand.operandMask[definition] & (partner === NONE ? -1 : demand.operandMask[partner]));
    }
    if (fixed === NONE && source !== NONE && this.arrived[source] !== NONE && !subject.staysAfter[partner]) {
      const ends = stretches.to[this.arrived[source]] <= point;
      this.link(this.arrived[source], stretch, this.weight, ends && residency.web[source] === residency.web[value]);
    }
  }

  linkEdges(block: Block): void {
    const { fn, ranges, flow, residency } = this.subject;
    const { incomingStart, incomingEdge, edgeSource } = flow.tree.search;
    const { segmentValue } = ranges;
    for (let place = 0; place < incomingStart[block + 1] - incomingStart[block]; place++) {
      const edge = incomingEdge[incomingStart[block] + place];
      const weight =
        (flow.edgeFrequency[edge] + SIZE_WEIGHT) * (isCritical(fn, flow.tree, edge) ? CRITICAL_EDGE_FACTOR : 1);
      const sameSide = residency.frameless[edgeSource[edge]] === residency.frameless[block];
      for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
        const stretch = this.stretches.atEntry[segment];
        if (stretch === NONE) continue;
        const source = ranges.sourceSegment[ranges.sourceStart[segment] + place];
        if (this.atExit[source] === NONE || this.atExit[source] === stretch) continue;
        const sameWeb = residency.web[segmentValue[source]] === residency.web[segmentValue[segment]];
        this.link(this.atExit[source], stretch, weight, sameSide && sameWeb);
      }
    }
  }
}

export function findStretches(subject: Subject): Stretches {
  const stretches = emptyStretches(subject);
  const finder = new StretchFinder(subject, stretches);
  for (const block of subject.flow.tree.preorder) finder.addBlock(block);
  for (const block of subject.flow.tree.preorder) finder.linkEdges(block);
  return stretches;
}
