/**
 * Meets one instruction's constraints in one bank by moving values about just before it.
 *
 * The operands choose first, the most constrained first, each keeping to its current or planned register if it can.
 * The values that live through the instruction then stay where they are, or take what is left. If that runs out of
 * registers, a strict attempt follows the assignment that `Demand` counted, which the spiller has left room for.
 */
import { ints } from '@spillway/arrays';
import {
  InstructionFlag,
  MAX_BANK_SIZE,
  NONE,
  OperandFlag,
  registerLocation,
  type Bank,
  type Instruction,
  type Operand,
  type Value,
} from '@spillway/ir';
import { lowestBit } from '@spillway/ir/internal';
import { partnerOf } from '../prepare.js';
import type { RegisterFile } from './register-file.js';

/** In `content`: the register is taken while the uses are read, by a definition that nothing may share it with. */
const EXCLUSIVE = -2;

enum Rank {
  Fixed = 0,
  ReadAndWritten = 1,
  Read = 2,
  Written = 3,
}

/** Added to the rank of an operand that accepts any register. */
const UNRESTRICTED = 3;

export class Repair {
  /** For each bit in `read` or `homes`, what it must hold just before the instruction. */
  private readonly content = ints(MAX_BANK_SIZE);
  /** For each bit in `read` that an early definition overwrites, the value that must be put there for it. */
  private readonly exclusiveSource = ints(MAX_BANK_SIZE);
  private readonly items: number[] = [];
  private readonly homeless: Value[] = [];
  private instruction: Instruction = 0;
  private bank: Bank = 0;
  private point = 0;
  private strict = false;
  private read = 0;
  private written = 0;
  private clobbered = 0;
  private homes = 0;
  /** Registers that hold, for now, values that live through. */
  private settled = 0;

  constructor(
    private readonly file: RegisterFile,
    private readonly locations: Int32Array,
    /** The register of each operand that is not in memory. */
    private readonly registers: Int32Array,
  ) {}

  run(instruction: Instruction, bank: Bank, usePoint: number): void {
    const { file } = this;
    const { fn, ranges } = file.prepared;
    const clobbers = fn.instructionClobbers[instruction];
    this.instruction = instruction;
    this.bank = bank;
    this.point = ranges.demand.bankBase[bank] + usePoint;
    this.clobbered = clobbers === NONE ? 0 : fn.clobberSets[clobbers][bank];
    this.settled = 0;
    for (let left = file.held(bank); left !== 0; left &= left - 1) {
      if (this.livesOn(file.holder[bank * MAX_BANK_SIZE + lowestBit(left)])) this.settled |= left & -left;
    }
    if (!this.attempt(false) && !this.attempt(true)) {
      throw new Error(`${fn.name}: no registers for instruction ${instruction}, though the pressure fits`);
    }
    this.apply();
  }

  private livesOn(value: Value): boolean {
    return this.file.leavesAt[value] !== this.instruction + 1;
  }

  private current(value: Value): number {
    return value < 0 || this.file.registerOf[value] === NONE ? 0 : 1 << this.file.registerOf[value];
  }

  private holding(value: Value, among: number): number {
    let found = 0;
    for (let left = among; left !== 0; left &= left - 1)
      if (this.content[lowestBit(left)] === value) found |= left & -left;
    return found;
  }

  private takesPart(operand: Operand): boolean {
    const { fn, ranges } = this.file.prepared;
    return (
      ranges.demand.operandBank[operand] === this.bank &&
      fn.operandValue[operand] !== NONE &&
      this.locations[operand] === NONE
    );
  }

  /** A use that the witness left to memory, but whose value is in a register: it is read wherever that ends up. */
  private ridesAlong(operand: Operand): boolean {
    const { witnessed, witness } = this.file.prepared.ranges.demand;
    return this.strict && witnessed[operand] === 1 && witness[operand] === NONE;
  }

  private maskOf(operand: Operand): number {
    const { fn, ranges } = this.file.prepared;
    const { operandMask, usable, witnessed, witness } = ranges.demand;
    if (fn.instructionFlags[this.instruction] & InstructionFlag.Copy) return usable[this.bank];
    if (this.strict && witnessed[operand]) return 1 << witness[operand];
    return operandMask[operand] & (fn.operandTie[operand] === NONE ? -1 : operandMask[fn.operandTie[operand]]);
  }

  /** The value that a definition's register must hold beforehand, or `NONE`. */
  private sourceOf(definition: Operand): Value {
    const { fn } = this.file.prepared;
    const partner = partnerOf(fn, this.instruction, definition);
    return partner === NONE ? NONE : fn.operandValue[partner];
  }

  private attempt(strict: boolean): boolean {
    const { items, instruction } = this;
    const { fn, ranges } = this.file.prepared;
    const start = fn.operandStart[instruction];
    const usable = ranges.demand.usable[this.bank];
    this.strict = strict;
    this.read = this.written = this.homes = items.length = 0;
    let common = usable;
    let ranks = 0;
    for (let operand = start; operand < fn.operandStart[instruction + 1]; operand++) {
      if (!this.takesPart(operand) || this.ridesAlong(operand)) continue;
      const defines = fn.operandFlags[operand] & OperandFlag.Def;
      if (!defines && partnerOf(fn, instruction, operand) !== NONE) continue;
      const mask = this.maskOf(operand);
      const early = fn.operandFlags[operand] & OperandFlag.EarlyClobber || (defines && this.sourceOf(operand) !== NONE);
      let rank = early ? Rank.ReadAndWritten : defines ? Rank.Written : Rank.Read;
      if (!strict) rank = mask & (mask - 1) ? rank + (mask === usable ? UNRESTRICTED : 0) : Rank.Fixed;
      common = ranges.demand.witnessed[operand] ? usable : common & mask;
      ranks |= 1 << rank;
      items.push(((operand - start) << 3) | rank);
    }
    for (; ranks !== 0; ranks &= ranks - 1) {
      for (let at = 0; at < items.length; at++) {
        if ((items[at] & 7) !== lowestBit(ranks)) continue;
        const operand = start + (items[at] >> 3);
        const mask = this.maskOf(operand) & (strict ? common : -1);
        if (
          !(fn.operandFlags[operand] & OperandFlag.Def
            ? this.placeDefinition(operand, mask)
            : this.placeUse(operand, mask))
        )
          return false;
      }
    }
    return this.placeSurvivors();
  }

  /** One of `choices`, displacing as little as possible. */
  private choose(value: Value, choices: number, point: number): number {
    const { file, bank } = this;
    return file.pick(value, bank, choices & file.free[bank] || choices & ~this.settled || choices, point);
  }

  private placeUse(use: Operand, mask: number): boolean {
    const value = this.file.prepared.fn.operandValue[use];
    const open = mask & ~this.read;
    const liked = mask & this.holding(value, this.read) || open & this.current(value) || open & this.file.wish(value);
    if (!liked && !open) return false;
    const doomed = this.livesOn(value) ? 0 : open & (this.clobbered | this.written) & this.file.free[this.bank];
    const bit = liked ? lowestBit(liked) : this.choose(value, doomed || open, this.point);
    this.content[bit] = value;
    this.read |= 1 << bit;
    this.registers[use] = this.bank * MAX_BANK_SIZE + bit;
    return true;
  }

  private placeDefinition(definition: Operand, mask: number): boolean {
    const { file, content } = this;
    const { fn } = file.prepared;
    const value = fn.operandValue[definition];
    const source = this.sourceOf(definition);
    const exclusive = (fn.operandFlags[definition] & OperandFlag.EarlyClobber) !== 0;
    let open = mask & ~this.written;
    let spent = 0;
    if (exclusive || source !== NONE) {
      open &= ~this.read | (exclusive ? 0 : this.holding(source, this.read));
      if (source !== NONE && !this.livesOn(source)) spent = this.current(source);
    } else {
      for (let left = this.read; left !== 0; left &= left - 1) {
        if (content[lowestBit(left)] < 0 || !this.livesOn(content[lowestBit(left)])) spent |= left & -left;
      }
      spent |= this.clobbered;
      open = open & (spent | ~this.read) || open;
    }
    if (open === 0) return false;
    const wish = open & file.wish(value) & (this.strict && open & spent ? spent : -1);
    const bit = wish ? lowestBit(wish) : this.choose(value, open & spent || open, this.point + 1);
    this.written |= 1 << bit;
    if (exclusive || source !== NONE) {
      this.read |= 1 << bit;
      content[bit] = exclusive ? EXCLUSIVE : source;
      this.exclusiveSource[bit] = source;
    }
    this.registers[definition] = this.bank * MAX_BANK_SIZE + bit;
    return true;
  }

  private settle(value: Value, register: number): void {
    this.homes |= register;
    this.content[lowestBit(register)] = value;
  }

  private placeSurvivors(): boolean {
    const { file, bank, homeless, instruction } = this;
    const { fn, ranges } = file.prepared;
    const lost = this.written | this.clobbered;
    const open = ranges.demand.usable[bank] & ~lost & ~this.read;
    homeless.length = 0;
    for (let left = this.settled; left !== 0; left &= left - 1) {
      const value = file.holder[bank * MAX_BANK_SIZE + lowestBit(left)];
      const shared = this.holding(value, this.read & ~lost);
      const allowed = this.strict && shared ? shared : shared | open;
      const wish = file.wish(value) & (shared | (allowed & ~this.settled & ~this.homes));
      if (wish || allowed & left & -left) this.settle(value, wish || left & -left);
      else homeless.push(value);
    }
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (!this.takesPart(operand) || fn.operandFlags[operand] & OperandFlag.Def) continue;
      const value = fn.operandValue[operand];
      const needsHome = this.livesOn(value)
        ? file.registerOf[value] === NONE
        : this.ridesAlong(operand) && !this.holding(value, this.read);
      if (needsHome && !homeless.includes(value)) homeless.push(value);
    }
    for (const value of homeless) {
      const shared = this.holding(value, this.read & ~lost);
      const choices = this.strict && shared ? shared : shared | (open & ~this.homes);
      if (choices === 0) return false;
      const liked = choices & file.wish(value) || choices & this.current(value) || shared;
      this.settle(value, liked ? liked & -liked : 1 << this.choose(value, choices, this.point));
    }
    return true;
  }

  private apply(): void {
    const { file, bank, content, instruction } = this;
    const { fn } = file.prepared;
    const first = bank * MAX_BANK_SIZE;
    let preserved = 0;
    for (let left = this.read | this.homes; left !== 0; left &= left - 1) {
      const bit = lowestBit(left);
      const value = content[bit] === EXCLUSIVE ? this.exclusiveSource[bit] : content[bit];
      if (value === NONE) continue;
      if (file.holder[first + bit] === value) preserved |= 1 << bit;
      else file.queueMove(value, file.registerOf[value], registerLocation(first + bit), fn.valueClass[value]);
    }
    file.runMoves(bank, preserved);
    file.releaseBank(bank);
    for (let left = this.homes; left !== 0; left &= left - 1)
      file.put(content[lowestBit(left)], first + lowestBit(left));
    for (
      let operand = fn.operandStart[instruction];
      this.strict && operand < fn.operandStart[instruction + 1];
      operand++
    ) {
      if (this.takesPart(operand) && this.ridesAlong(operand))
        this.registers[operand] = first + lowestBit(this.holding(fn.operandValue[operand], this.read | this.homes));
    }
  }
}
