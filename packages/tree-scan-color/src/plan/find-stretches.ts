import { bytes, floats, IntList, ints } from '@spillway/arrays';
import {
  bitOfRegister,
  encodingOf,
  InstructionFlag,
  NONE,
  OperandFlag,
  type Block,
  type Instruction,
  type Operand,
  type Value,
} from '@spillway/ir';
import type { Mask } from '@spillway/ir/internal';
import { clobberedBy, SIZE_WEIGHT, UseKind } from '@spillway/spill-model';
import { formsOfTransfers } from '@spillway/spill-model/internal';
import { isDropped, partnerOf, type PreparedFunction } from '../prepare.js';
import { fixedOperand, type FormSites, type Seat, type Stretches } from './stretches.js';

/** A move on a critical edge may need a jump too. */
const CRITICAL_EDGE_FACTOR = 2;

function emptyStretches({ fn, ranges, residency: { kept } }: PreparedFunction, withForms: boolean): Stretches {
  // Each stretch begins with a kept gap, and an instruction has affinities only for the stretches that it begins.
  let limit = 0;
  for (let gap = 0; gap < kept.length; gap++) limit += kept[gap];
  const affinityLimit = ranges.sourceSegment.length + limit;
  if (withForms && fn.instructionForms) limit += fn.operandValue.length;
  return {
    count: 0,
    from: ints(limit),
    to: ints(limit),
    bank: bytes(limit),
    units: bytes(limit),
    mask: ranges.demand.masks.array(limit),
    weight: floats(limit),
    bornIn: ints(limit),
    endsIn: ints(limit),
    exposed: bytes(limit),
    affinityCount: 0,
    affinityFirst: ints(affinityLimit),
    affinitySecond: ints(affinityLimit),
    affinityWeight: floats(affinityLimit),
    affinityJoins: bytes(affinityLimit),
    atEntry: ints(ranges.segmentCount).fill(NONE),
    afterOperand: ints(fn.operandValue.length).fill(NONE),
    blocked: ranges.demand.masks.array(ranges.demand.occupied.length),
    groups: [],
    forms:
      withForms && fn.instructionForms
        ? {
            forms: new IntList(fn.instructionCount),
            operandStart: new IntList(fn.instructionCount),
            operands: new IntList(fn.operandValue.length),
          }
        : undefined,
  };
}

class StretchFinder {
  private readonly current: Int32Array;
  private readonly atExit: Int32Array;
  /** The instruction, plus one, at which each value's stretch was last advanced, and the stretch that ended there. */
  private readonly advancedAt: Int32Array;
  private readonly arrived: Int32Array;
  private readonly lastClobber: Int32Array;
  private readonly transferForms: number;
  private weight = 0;
  private frameless = false;

  constructor(
    private readonly prepared: PreparedFunction,
    private readonly stretches: Stretches,
  ) {
    const { fn, ranges, target } = prepared;
    this.transferForms = formsOfTransfers(encodingOf(fn, target));
    this.current = ints(fn.valueCount);
    this.advancedAt = ints(fn.valueCount);
    this.arrived = ints(fn.valueCount);
    this.atExit = ints(ranges.segmentCount);
    this.lastClobber = ints(target.banks.length).fill(NONE);
  }

  private open(value: Value, bank: number, from: number): number {
    const { stretches, prepared } = this;
    const stretch = stretches.count++;
    const { masks, usable, calleeSaved } = prepared.ranges.demand;
    stretches.from[stretch] = stretches.to[stretch] = from;
    stretches.bank[stretch] = bank;
    const units = (stretches.units[stretch] = prepared.ranges.valueUnits[value]);
    stretches.mask[stretch] = masks.placesIn(this.frameless ? usable[bank] & ~calleeSaved[bank] : usable[bank], units);
    stretches.weight[stretch] = this.weight;
    return (this.current[value] = stretch);
  }

  private narrow(stretch: number, mask: Mask): void {
    if (this.stretches.mask[stretch] & mask) this.stretches.mask[stretch] &= mask;
  }

  private addAffinity(first: number, second: number, weight: number, joins: boolean): void {
    const { stretches } = this;
    stretches.affinityFirst[stretches.affinityCount] = first;
    stretches.affinitySecond[stretches.affinityCount] = second;
    stretches.affinityWeight[stretches.affinityCount] = weight;
    stretches.affinityJoins[stretches.affinityCount++] = joins ? 1 : 0;
  }

  addBlock(block: Block): void {
    const { stretches, current } = this;
    const { fn, ranges, residency, flow } = this.prepared;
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
      if (stretches.forms && (this.transferForms !== 0 || fn.instructionForms?.[instruction])) {
        this.addBriefStays(instruction, point + 1);
        this.addForms(instruction, stretches.forms);
      }
      if (this.prepared.groups) this.addGroups(instruction, point + 1);
      point += 2;
    }
    const end = demand.endPoint[block];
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
    const { fn, ranges } = this.prepared;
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
      const clobbered = clobberedBy(fn, demand, instruction, bank);
      if (demand.bankBase[bank] === NONE || !clobbered) continue;
      this.lastClobber[bank] = demand.bankBase[bank] + point + 1;
      this.stretches.blocked[this.lastClobber[bank]] |= clobbered;
    }
    for (let operand = start; operand < end; operand++) {
      if (fn.operandValue[operand] !== NONE && fn.operandFlags[operand] & OperandFlag.Def) {
        this.addDefinition(instruction, operand, demand.bankBase[demand.operandBank[operand]] + point);
      }
    }
  }

  /** A value that is in a register for this instruction only gets a stretch too, since its register decides the size. */
  private addBriefStays(instruction: Instruction, usePoint: number): void {
    const { stretches, prepared } = this;
    const { fn, ranges } = prepared;
    const { demand } = ranges;
    if (
      demand.constrained[instruction] ||
      fn.instructionFlags[instruction] & InstructionFlag.Copy ||
      isDropped(prepared, instruction)
    )
      return;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      const value = fn.operandValue[operand];
      const defines = fn.operandFlags[operand] & OperandFlag.Def;
      if (value === NONE || stretches.afterOperand[operand] !== NONE || (!defines && this.arrived[value] !== NONE))
        continue;
      if (fn.operandFlags[operand] & OperandFlag.Memory || fn.operandTie[operand] !== NONE) continue;
      const bank = demand.operandBank[operand];
      const stretch = this.open(value, bank, demand.bankBase[bank] + usePoint + (defines ? 1 : 0));
      stretches.to[stretch]++;
      this.current[value] = NONE;
      this.narrow(stretch, demand.operandMask[operand]);
      for (let other = operand; other < fn.operandStart[instruction + 1]; other++)
        if (fn.operandValue[other] === value) stretches.afterOperand[other] = stretch;
    }
  }

  private addForms(instruction: Instruction, { forms, operandStart, operands }: FormSites): void {
    const { fn, ranges, residency } = this.prepared;
    const { afterOperand } = this.stretches;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    const own = fn.instructionForms?.[instruction] ?? 0;
    for (let operand = start; this.transferForms !== 0 && operand < end; operand++) {
      if (afterOperand[operand] === NONE) continue;
      const defines = fn.operandFlags[operand] & OperandFlag.Def;
      if (defines ? !residency.saved[ranges.operandSegment[operand]] : this.arrived[fn.operandValue[operand]] !== NONE)
        continue;
      forms.push(this.transferForms);
      operandStart.push(operands.length);
      operands.push(afterOperand[operand]);
    }
    if (own === 0 || start === end || isDropped(this.prepared, instruction)) return;
    forms.push(own);
    operandStart.push(operands.length);
    if (!(fn.operandFlags[start] & OperandFlag.Def)) operands.push(NONE);
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      const isUse = !(fn.operandFlags[operand] & OperandFlag.Def);
      if (fn.operandFixed[operand] !== NONE) operands.push(fixedOperand(fn.operandFixed[operand]));
      else if (value === NONE || (isUse && fn.operandTie[operand] !== NONE)) operands.push(NONE);
      else operands.push(isUse && this.arrived[value] !== NONE ? this.arrived[value] : afterOperand[operand]);
    }
  }

  private addGroups(instruction: Instruction, usePoint: number): void {
    const { fn, ranges, groups, staysAfter } = this.prepared;
    const { afterOperand } = this.stretches;
    for (const { bank, members, bases } of groups?.get(instruction) ?? []) {
      const point = ranges.demand.bankBase[bank] + usePoint;
      const seats: Seat[] = [];
      for (const { operand, offset } of members) {
        const value = fn.operandValue[operand];
        if (value === NONE) continue;
        const units = ranges.valueUnits[value];
        const isTied = fn.operandTie[operand] !== NONE;
        if (fn.operandFlags[operand] & OperandFlag.Def) {
          const from = isTied || fn.operandFlags[operand] & OperandFlag.EarlyClobber ? point : point + 1;
          seats.push({ stretch: afterOperand[operand], offset, units, from, to: point + 2 });
        } else if (!isTied || !staysAfter[operand]) {
          const stretch = this.arrived[value] === NONE ? afterOperand[operand] : this.arrived[value];
          seats.push({ stretch, offset, units, from: point, to: isTied ? point : point + 1 });
        }
      }
      this.stretches.groups.push({ bank, bases, weight: this.weight, seats });
    }
  }

  private fixedRegister(instruction: Instruction, operand: Operand): number {
    const { fn, ranges } = this.prepared;
    if (!ranges.demand.constrained[instruction]) return NONE;
    const tie = fn.operandTie[operand];
    return fn.operandFixed[operand] !== NONE || tie === NONE ? fn.operandFixed[operand] : fn.operandFixed[tie];
  }

  private addUse(instruction: Instruction, use: Operand, point: number): void {
    const { stretches, current, arrived, prepared } = this;
    const { fn } = prepared;
    const { demand } = prepared.ranges;
    const value = fn.operandValue[use];
    const bank = demand.operandBank[use];
    const fixed = this.fixedRegister(instruction, use);
    const handsOver = fixed !== NONE || partnerOf(fn, instruction, use) !== NONE;
    if (this.advancedAt[value] !== instruction + 1) {
      this.advancedAt[value] = instruction + 1;
      const stretch = (arrived[value] = current[value]);
      if (stretch !== NONE) {
        const holdsOn =
          !handsOver && prepared.residency.kept[prepared.ranges.gapBefore[use]] && !isDropped(prepared, instruction);
        stretches.to[stretch] = holdsOn ? point + 1 : point;
        if (this.lastClobber[bank] >= stretches.from[stretch]) stretches.exposed[stretch] = 1;
      }
      if (!prepared.staysAfter[use]) current[value] = NONE;
      else if (fixed !== NONE) {
        // The fixed register is marked as blocked, so the value's own stay in it must not look like a conflict.
        const survives = demand.useKind[use] === UseKind.ReadThrough;
        const next = this.open(value, bank, survives ? point + 1 : point);
        if (stretch !== NONE) this.addAffinity(stretch, next, this.weight, true);
        else if (survives) stretches.bornIn[next] = bitOfRegister(fixed) + 1;
      } else if (stretch === NONE) this.open(value, bank, point);
    }
    stretches.afterOperand[use] = current[value];
    const hinted = arrived[value] === NONE ? current[value] : arrived[value];
    if (fn.operandHint && hinted !== NONE) stretches.endsIn[hinted] ||= bitOfRegister(fn.operandHint[use]) + 1;
    if (fixed !== NONE) {
      stretches.blocked[point] |= demand.masks.span(bitOfRegister(fixed), demand.operandUnits[use]);
      if (arrived[value] !== NONE) stretches.endsIn[arrived[value]] = bitOfRegister(fixed) + 1;
    } else if (!handsOver) {
      const stretch = arrived[value] === NONE ? current[value] : arrived[value];
      if (stretch !== NONE) this.narrow(stretch, demand.operandMask[use]);
    }
  }

  private addDefinition(instruction: Instruction, definition: Operand, point: number): void {
    const { stretches, prepared } = this;
    const { fn, residency } = prepared;
    const { demand } = prepared.ranges;
    const value = fn.operandValue[definition];
    const fixed = this.fixedRegister(instruction, definition);
    const partner = partnerOf(fn, instruction, definition);
    const source = partner === NONE ? NONE : fn.operandValue[partner];
    const early = source !== NONE || (fn.operandFlags[definition] & OperandFlag.EarlyClobber) !== 0;
    this.current[value] = NONE;
    if (fixed !== NONE) {
      const taken = demand.masks.span(bitOfRegister(fixed), demand.operandUnits[definition]);
      stretches.blocked[point + 1] |= taken;
      if (early) stretches.blocked[point] |= taken;
    }
    if (!prepared.staysAfter[definition]) return;
    const bank = demand.operandBank[definition];
    const late = fixed !== NONE || this.lastClobber[bank] === point + 1;
    const stretch = this.open(value, bank, late ? point + 2 : early ? point : point + 1);
    stretches.afterOperand[definition] = stretch;
    if (fn.operandHint) stretches.bornIn[stretch] = bitOfRegister(fn.operandHint[definition]) + 1;
    if (fixed !== NONE) stretches.bornIn[stretch] = bitOfRegister(fixed) + 1;
    else if (!(fn.instructionFlags[instruction] & InstructionFlag.Copy)) {
      this.narrow(
        stretch,
        demand.operandMask[definition] & (partner === NONE ? demand.masks.all : demand.operandMask[partner]),
      );
    }
    if (fixed === NONE && source !== NONE && this.arrived[source] !== NONE && !prepared.staysAfter[partner]) {
      const ends = stretches.to[this.arrived[source]] <= point;
      this.addAffinity(
        this.arrived[source],
        stretch,
        this.weight,
        ends && residency.web[source] === residency.web[value],
      );
    }
  }

  addEdgeAffinities(block: Block): void {
    const { ranges, flow, residency } = this.prepared;
    const { incomingStart, incomingEdge, edgeSource } = flow.tree.search;
    const { segmentValue } = ranges;
    for (let place = 0; place < incomingStart[block + 1] - incomingStart[block]; place++) {
      const edge = incomingEdge[incomingStart[block] + place];
      const weight =
        (flow.edgeFrequency[edge] + SIZE_WEIGHT) * (ranges.borders.critical[edge] ? CRITICAL_EDGE_FACTOR : 1);
      const sameSide = residency.frameless[edgeSource[edge]] === residency.frameless[block];
      for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
        const stretch = this.stretches.atEntry[segment];
        if (stretch === NONE) continue;
        const source = ranges.sourceSegment[ranges.sourceStart[segment] + place];
        if (this.atExit[source] === NONE || this.atExit[source] === stretch) continue;
        const sameWeb = residency.web[segmentValue[source]] === residency.web[segmentValue[segment]];
        this.addAffinity(this.atExit[source], stretch, weight, sameSide && sameWeb);
      }
    }
  }
}

export function findStretches(prepared: PreparedFunction, withForms = false): Stretches {
  const stretches = emptyStretches(prepared, withForms);
  const finder = new StretchFinder(prepared, stretches);
  for (const block of prepared.flow.tree.preorder) finder.addBlock(block);
  for (const block of prepared.flow.tree.preorder) finder.addEdgeAffinities(block);
  stretches.forms?.operandStart.push(stretches.forms.operands.length);
  return stretches;
}
