import { bytes, DisjointSets, floats, ints } from '@spillway/arrays';
import {
  InstructionFlag,
  NONE,
  OperandFlag,
  type Bank,
  type Block,
  type Instruction,
  type MachineFunction,
  type Operand,
  type Target,
  type Value,
} from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { ControlFlow, LiveSets } from '@spillway/liveness';
import { SIZE_WEIGHT } from '../model.js';
import type { Constraints } from './constraints.js';
import { Mark, NEVER, type Outline } from './outline.js';

/** Steps of heat for each doubling of the frequency, and the heat of a block that runs once. */
const HEAT_STEPS = 2;
const HEAT_OF_ENTRY = 48;

/** The registers of the bank that an instruction with clobbers destroys or needs for itself. */
export function lostAt(fn: MachineFunction, constraints: Constraints, instruction: Instruction, bank: Bank): number {
  let lost = fn.clobberSets[fn.instructionClobbers[instruction]][bank];
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    if (fn.operandFixed[operand] !== NONE && constraints.operandBank[operand] === bank)
      lost |= constraints.operandMask[operand];
  }
  return lost;
}

/** Goes through the blocks from the last position to the first. Linear in the operands and the live sets. */
class BackwardWalk {
  /** The block, plus one, in which each value is live at the current position. */
  private readonly liveIn: Int32Array;
  /** The counts of tight instructions and of calls at each live value's latest reference. */
  private readonly tightAt: Int32Array;
  private readonly callsAt: Int32Array;
  /** The member of each web that came to life last, if there are phis. */
  private readonly member: Int32Array | undefined;
  /** For each bank: the live values, the registers that cost no save, and the wishes of the live values. */
  private readonly count: Int32Array;
  private readonly room: Int32Array;
  private readonly wished: Int32Array;
  private block = 0;
  private weight = 0.5;
  private tight = 0;
  private calls = 0;

  constructor(private readonly outline: Outline) {
    const { fn, constraints } = outline;
    const bankCount = constraints.usable.length;
    this.liveIn = ints(fn.valueCount);
    this.tightAt = ints(fn.valueCount);
    this.callsAt = ints(fn.valueCount);
    this.member = fn.phiValue.length > 0 ? ints(2 * fn.valueCount) : undefined;
    this.count = ints(bankCount);
    this.room = ints(bankCount);
    this.wished = ints(bankCount);
    for (let bank = 0; bank < bankCount; bank++)
      this.room[bank] = countBits(constraints.usable[bank] & ~constraints.unpaid[bank]);
  }

  walk(block: Block): void {
    const { outline, count } = this;
    const { fn } = outline;
    const { liveIn, liveOut } = outline.live;
    const start = fn.instructionStart[block];
    const end = outline.position[block] + fn.instructionStart[block + 1] - start;
    this.block = block;
    this.weight = outline.flow.frequency[block] + SIZE_WEIGHT;
    this.tight = this.calls = 0;
    for (let bank = 0; bank < count.length; bank++) count[bank] = this.wished[bank] = 0;
    for (let at = liveOut.start[block]; at < liveOut.start[block + 1]; at++) this.begin(liveOut.values[at], end);
    if (outline.demoted) this.beginDemoted(block, outline.demoted);
    for (let bank = 0; bank < count.length; bank++) this.lacks(bank, count[bank] - this.room[bank]);
    for (let instruction = fn.instructionStart[block + 1] - 1, at = end - 1; instruction >= start; instruction--, at--)
      this.step(instruction, at, end);
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) this.definePhi(phi);
    if (this.tight + this.calls === 0) return;
    for (let at = liveIn.start[block]; at < liveIn.start[block + 1]; at++) this.closeGap(liveIn.values[at]);
  }

  /** A demoted value may be needed after any block that defines it. */
  private beginDemoted(block: Block, demoted: Uint8Array): void {
    const { fn } = this.outline;
    const keep = (value: Value): void => {
      if (demoted[value] && this.liveIn[value] !== block + 1) this.begin(value, NEVER);
    };
    const end = fn.operandStart[fn.instructionStart[block + 1]];
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) keep(fn.phiValue[phi]);
    for (let operand = fn.operandStart[fn.instructionStart[block]]; operand < end; operand++)
      if (fn.operandFlags[operand] & OperandFlag.Def) keep(fn.operandValue[operand]);
  }

  /** The value is live from here backwards. */
  private begin(value: Value, position: number): void {
    const { outline, member } = this;
    const bank = outline.constraints.valueBank[value];
    if (member !== undefined) {
      const { web } = outline;
      const other = member[web[value]];
      if (this.liveIn[other] === this.block + 1 && web[other] === web[value]) web[value] = web.length + value;
      member[web[value]] = value;
    }
    this.liveIn[value] = this.block + 1;
    this.tightAt[value] = this.tight;
    this.callsAt[value] = this.calls;
    if (position > outline.to[value]) outline.to[value] = position;
    if (++this.count[bank] > outline.maxlive) outline.maxlive = this.count[bank];
  }

  /** Accounts for what lies between here and the live value's next reference. Returns whether any of it is tight. */
  private closeGap(value: Value): boolean {
    const { outline } = this;
    const tight = this.tight - this.tightAt[value];
    if (this.calls > this.callsAt[value]) {
      outline.callHeat[value] = Math.max(outline.callHeat[value], outline.heat[this.block]);
      this.callsAt[value] = this.calls;
    }
    if (tight === 0) return false;
    outline.relief[value] += tight * this.weight;
    this.tightAt[value] = this.tight;
    return true;
  }

  private lacks(bank: Bank, registers: number): boolean {
    if (registers <= 0) return false;
    const { excess } = this.outline;
    const at = this.block * this.count.length + bank;
    if (registers > excess[at]) excess[at] = registers;
    return true;
  }

  /** A phi's slot may be written at the end of any predecessor. */
  private definePhi(phi: number): void {
    const { fn, flow, position, from, to, definitions } = this.outline;
    const value = fn.phiValue[phi];
    if (this.liveIn[value] !== this.block + 1) return;
    this.closeGap(value);
    definitions[value] += this.weight;
    for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
      const source = fn.phiInputBlock[input];
      if (flow.tree.position[source] === NONE) continue;
      const end = position[source] + fn.instructionStart[source + 1] - fn.instructionStart[source];
      from[value] = Math.min(from[value], end);
      to[value] = Math.max(to[value], end);
    }
    this.outline.livePhis[phi] = 1;
  }

  private step(instruction: Instruction, position: number, blockEnd: number): void {
    const { outline, count, room } = this;
    const { fn, constraints } = outline;
    const { operandFlags, operandValue } = fn;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    let isTight = false;
    let result = NONE;
    for (let operand = end - 1; operand >= start; operand--) {
      if (!(operandFlags[operand] & OperandFlag.Def) || operandValue[operand] === NONE) continue;
      const bank = constraints.operandBank[operand];
      this.define((result = operand), position, blockEnd);
      if (this.lacks(bank, count[bank] + 1 - room[bank])) isTight = true;
    }
    if (fn.instructionClobbers[instruction] !== NONE) this.cross(instruction);
    const isCopy = (fn.instructionFlags[instruction] & InstructionFlag.Copy) !== 0;
    for (let operand = end - 1; operand >= start; operand--) {
      const value = operandValue[operand];
      if (operandFlags[operand] & OperandFlag.Def || value === NONE) continue;
      const bank = constraints.operandBank[operand];
      const partner = isCopy ? result : fn.operandTie[operand];
      const livesOn = this.use(operand, position, blockEnd);
      if (fn.operandFixed[operand] !== NONE) this.bind(value, bank, constraints.operandMask[operand]);
      else if (fn.operandHint !== undefined && fn.operandHint[operand] !== NONE)
        this.bind(value, bank, 1 << fn.operandHint[operand]);
      else if (partner !== NONE && !livesOn) this.handOver(value, bank, operandValue[partner]);
      if (this.lacks(bank, count[bank] - room[bank] + (partner !== NONE && livesOn ? 1 : 0))) isTight = true;
    }
    if (isTight) this.tight++;
  }

  private define(operand: Operand, position: number, blockEnd: number): void {
    const { outline } = this;
    const value = outline.fn.operandValue[operand];
    outline.useAfter[operand] = outline.firstUse[value];
    if (this.liveIn[value] !== this.block + 1) {
      outline.marks[operand] = Mark.Last;
      return;
    }
    const bank = outline.constraints.valueBank[value];
    if (!this.closeGap(value) && outline.firstUse[value] < blockEnd) {
      outline.marks[operand] = Mark.Weighed;
      outline.reloads[value] -= this.weight;
    }
    outline.definitions[value] += this.weight;
    if (position < outline.from[value]) outline.from[value] = position;
    outline.avoid[value] |= this.wished[bank] &= ~outline.wish[value];
    const hint = outline.fn.operandHint?.[operand] ?? NONE;
    if (hint !== NONE) outline.wish[value] = 1 << hint;
    this.liveIn[value] = 0;
    this.count[bank]--;
  }

  private cross(instruction: Instruction): void {
    const { fn, constraints } = this.outline;
    let isTight = false;
    for (let bank = 0; bank < this.count.length; bank++) {
      this.wished[bank] = 0;
      if (this.count[bank] === 0) continue;
      const lost = lostAt(fn, constraints, instruction, bank) & constraints.usable[bank];
      if (this.lacks(bank, this.count[bank] - this.room[bank] + countBits(lost))) isTight = true;
    }
    this.calls++;
    if (isTight) this.tight++;
  }

  /** Returns whether the value lives on. */
  private use(operand: Operand, position: number, blockEnd: number): boolean {
    const { outline } = this;
    const { marks, useAfter, firstUse } = outline;
    const { operandValue, operandFlags } = outline.fn;
    const value = operandValue[operand];
    if (firstUse[value] === position) {
      let later = operand + 1;
      while (operandValue[later] !== value || operandFlags[later] & OperandFlag.Def) later++;
      useAfter[operand] = useAfter[later];
      return (marks[operand] = marks[later] & Mark.Last) === 0;
    }
    const livesOn = this.liveIn[value] === this.block + 1;
    if (!livesOn) {
      this.begin(value, position);
      outline.avoid[value] |= this.wished[outline.constraints.valueBank[value]];
    }
    if (!livesOn || this.closeGap(value) || firstUse[value] > blockEnd) {
      marks[operand] = livesOn ? Mark.Weighed : Mark.Weighed | Mark.Last;
      outline.reloads[value] += this.weight;
    }
    useAfter[operand] = firstUse[value];
    firstUse[value] = position;
    return livesOn;
  }

  private bind(value: Value, bank: Bank, register: number): void {
    this.outline.wish[value] = register;
    this.wished[bank] |= register;
  }

  private handOver(value: Value, bank: Bank, result: Value): void {
    const { heir, wish } = this.outline;
    if (result !== value) heir[value] = heir[result];
    if (wish[result] !== 0) this.bind(value, bank, wish[result]);
  }
}

function joinPhis({ fn, web, demoted }: Outline): void {
  const sets = new DisjointSets(fn.valueCount);
  for (let phi = 0; phi < fn.phiValue.length; phi++) {
    for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++)
      if (!demoted?.[fn.phiValue[phi]] && !demoted?.[fn.phiInputValue[input]])
        sets.join(fn.phiValue[phi], fn.phiInputValue[input]);
  }
  for (let value = 0; value < fn.valueCount; value++) web[value] = sets.find(value);
}

/** `fn` must be valid, and the analyses its own. */
export function buildOutline(
  fn: MachineFunction,
  target: Target,
  flow: ControlFlow,
  live: LiveSets,
  constraints: Constraints,
  demoted: Uint8Array | undefined,
): Outline {
  const { valueCount, blockCount } = fn;
  const outline: Outline = {
    fn,
    target,
    flow,
    live,
    constraints,
    demoted,
    position: ints(blockCount),
    heat: bytes(blockCount),
    excess: ints(blockCount * target.banks.length),
    marks: bytes(fn.operandValue.length),
    useAfter: ints(fn.operandValue.length),
    livePhis: bytes(fn.phiValue.length),
    web: ints(valueCount),
    from: ints(valueCount),
    to: ints(valueCount),
    firstUse: ints(valueCount),
    reloads: floats(valueCount),
    definitions: floats(valueCount),
    relief: floats(valueCount),
    callHeat: bytes(valueCount),
    wish: ints(valueCount),
    avoid: ints(valueCount),
    heir: ints(valueCount),
    maxlive: 0,
  };
  const { position, heat, web, heir, from, firstUse } = outline;
  for (let value = 0; value < valueCount; value++) {
    web[value] = heir[value] = value;
    from[value] = firstUse[value] = NEVER;
  }
  if (fn.phiValue.length > 0) joinPhis(outline);
  const { preorder } = flow.tree;
  for (let at = 0, next = 0; at < preorder.length; at++) {
    const block = preorder[at];
    position[block] = next;
    next += fn.instructionStart[block + 1] - fn.instructionStart[block] + 1;
    heat[block] = HEAT_OF_ENTRY + Math.round(HEAT_STEPS * Math.log2(flow.frequency[block]));
  }
  const walk = new BackwardWalk(outline);
  for (let at = preorder.length - 1; at >= 0; at--) walk.walk(preorder[at]);
  if (demoted) outline.maxlive += demoted.reduce((count, mark) => count + mark, 0);
  return outline;
}
