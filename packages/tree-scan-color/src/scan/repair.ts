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
  NONE,
  OperandFlag,
  registerAt,
  registerLocation,
  type Bank,
  type Instruction,
  type Operand,
  type Value,
} from '@spillway/ir';
import { lowestBit, withoutLowest, type Mask, type Masks } from '@spillway/ir/internal';
import { clobberedBy } from '@spillway/spill-model';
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
  private readonly content: Int32Array;
  /** For each bit in `read` that an early definition overwrites, the value that must be put there for it. */
  private readonly exclusiveSource: Int32Array;
  private readonly masks: Masks;
  private readonly items: number[] = [];
  private readonly homeless: Value[] = [];
  private instruction: Instruction = 0;
  private bank: Bank = 0;
  private point = 0;
  private strict = false;
  private read: Mask;
  private written: Mask;
  private clobbered: Mask;
  private homes: Mask;
  /** Registers that hold, for now, values that live through. */
  private settled: Mask;

  constructor(
    private readonly file: RegisterFile,
    private readonly locations: Int32Array,
    /** The register of each operand that is not in memory. */
    private readonly registers: Int32Array,
  ) {
    this.masks = file.masks;
    this.content = ints(file.masks.capacity);
    this.exclusiveSource = ints(file.masks.capacity);
    this.read = this.written = this.clobbered = this.homes = this.settled = file.masks.none;
  }

  run(instruction: Instruction, bank: Bank, usePoint: number): void {
    const { file } = this;
    const { fn, ranges } = file.prepared;
    this.instruction = instruction;
    this.bank = bank;
    this.point = ranges.demand.bankBase[bank] + usePoint;
    this.clobbered = clobberedBy(fn, ranges.demand, instruction, bank);
    this.settled = this.masks.none;
    for (let left = file.held(bank); left; left = withoutLowest(left)) {
      if (this.livesOn(file.holder[registerAt(bank, lowestBit(left))])) this.settled |= left & -left;
    }
    if (!this.attempt(false) && !this.attempt(true)) {
      throw new Error(`${fn.name}: no registers for instruction ${instruction}, though the pressure fits`);
    }
    this.apply();
  }

  private livesOn(value: Value): boolean {
    return this.file.leavesAt[value] !== this.instruction + 1;
  }

  private current(value: Value): Mask {
    return value < 0 || this.file.registerOf[value] === NONE
      ? this.masks.none
      : this.masks.of(this.file.registerOf[value]);
  }

  private holding(value: Value, among: Mask): Mask {
    let found = this.masks.none;
    for (let left = among; left; left = withoutLowest(left))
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

  private maskOf(operand: Operand): Mask {
    const { fn, ranges } = this.file.prepared;
    const { operandMask, usable, witnessed, witness } = ranges.demand;
    if (fn.instructionFlags[this.instruction] & InstructionFlag.Copy) return usable[this.bank];
    if (this.strict && witnessed[operand]) return this.masks.of(witness[operand]);
    return (
      operandMask[operand] & (fn.operandTie[operand] === NONE ? this.masks.all : operandMask[fn.operandTie[operand]])
    );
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
    this.read = this.written = this.homes = this.masks.none;
    items.length = 0;
    let common = usable;
    let ranks = 0;
    for (let operand = start; operand < fn.operandStart[instruction + 1]; operand++) {
      if (!this.takesPart(operand) || this.ridesAlong(operand)) continue;
      const defines = fn.operandFlags[operand] & OperandFlag.Def;
      if (!defines && partnerOf(fn, instruction, operand) !== NONE) continue;
      const mask = this.maskOf(operand);
      const early = fn.operandFlags[operand] & OperandFlag.EarlyClobber || (defines && this.sourceOf(operand) !== NONE);
      let rank = early ? Rank.ReadAndWritten : defines ? Rank.Written : Rank.Read;
      if (!strict) rank = withoutLowest(mask) ? rank + (mask === usable ? UNRESTRICTED : 0) : Rank.Fixed;
      common = ranges.demand.witnessed[operand] ? usable : common & mask;
      ranks |= 1 << rank;
      items.push(((operand - start) << 3) | rank);
    }
    for (; ranks !== 0; ranks &= ranks - 1) {
      for (let at = 0; at < items.length; at++) {
        if ((items[at] & 7) !== lowestBit(ranks)) continue;
        const operand = start + (items[at] >> 3);
        const mask = this.maskOf(operand) & (strict ? common : this.masks.all);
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
  private choose(value: Value, choices: Mask, point: number): number {
    const { file, bank } = this;
    return file.pick(value, bank, choices & file.free[bank] || choices & ~this.settled || choices, point);
  }

  private placeUse(use: Operand, mask: Mask): boolean {
    const value = this.file.prepared.fn.operandValue[use];
    const open = mask & ~this.read;
    const liked = mask & this.holding(value, this.read) || open & this.current(value) || open & this.file.wish(value);
    if (!liked && !open) return false;
    const doomed = this.livesOn(value)
      ? this.masks.none
      : open & (this.clobbered | this.written) & this.file.free[this.bank];
    const bit = liked ? lowestBit(liked) : this.choose(value, doomed || open, this.point);
    this.content[bit] = value;
    this.read |= this.masks.bit(bit);
    this.registers[use] = registerAt(this.bank, bit);
    return true;
  }

  private placeDefinition(definition: Operand, mask: Mask): boolean {
    const { file, content } = this;
    const { fn } = file.prepared;
    const value = fn.operandValue[definition];
    const source = this.sourceOf(definition);
    const exclusive = (fn.operandFlags[definition] & OperandFlag.EarlyClobber) !== 0;
    let open = mask & ~this.written;
    let spent = this.masks.none;
    if (exclusive || source !== NONE) {
      open &= ~this.read | (exclusive ? this.masks.none : this.holding(source, this.read));
      if (source !== NONE && !this.livesOn(source)) spent = this.current(source);
    } else {
      for (let left = this.read; left; left = withoutLowest(left)) {
        if (content[lowestBit(left)] < 0 || !this.livesOn(content[lowestBit(left)])) spent |= left & -left;
      }
      spent |= this.clobbered;
      open = open & (spent | ~this.read) || open;
    }
    if (!open) return false;
    const wish = open & file.wish(value) & (this.strict && open & spent ? spent : this.masks.all);
    const bit = wish ? lowestBit(wish) : this.choose(value, open & spent || open, this.point + 1);
    this.written |= this.masks.bit(bit);
    if (exclusive || source !== NONE) {
      this.read |= this.masks.bit(bit);
      content[bit] = exclusive ? EXCLUSIVE : source;
      this.exclusiveSource[bit] = source;
    }
    this.registers[definition] = registerAt(this.bank, bit);
    return true;
  }

  private settle(value: Value, register: Mask): void {
    this.homes |= register;
    this.content[lowestBit(register)] = value;
  }

  private placeSurvivors(): boolean {
    const { file, bank, homeless, instruction } = this;
    const { fn, ranges } = file.prepared;
    const lost = this.written | this.clobbered;
    const open = ranges.demand.usable[bank] & ~lost & ~this.read;
    homeless.length = 0;
    for (let left = this.settled; left; left = withoutLowest(left)) {
      const value = file.holder[registerAt(bank, lowestBit(left))];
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
      if (!choices) return false;
      const liked = choices & file.wish(value) || choices & this.current(value) || shared;
      this.settle(value, liked ? liked & -liked : this.masks.bit(this.choose(value, choices, this.point)));
    }
    return true;
  }

  private apply(): void {
    const { file, bank, content, instruction } = this;
    const { fn } = file.prepared;
    let preserved = this.masks.none;
    for (let left = this.read | this.homes; left; left = withoutLowest(left)) {
      const bit = lowestBit(left);
      const value = content[bit] === EXCLUSIVE ? this.exclusiveSource[bit] : content[bit];
      if (value === NONE) continue;
      if (file.holder[registerAt(bank, bit)] === value) preserved |= this.masks.bit(bit);
      else file.queueMove(value, file.registerOf[value], registerLocation(registerAt(bank, bit)), fn.valueClass[value]);
    }
    file.runMoves(bank, preserved);
    file.releaseBank(bank);
    for (let left = this.homes; left; left = withoutLowest(left))
      file.put(content[lowestBit(left)], registerAt(bank, lowestBit(left)));
    for (
      let operand = fn.operandStart[instruction];
      this.strict && operand < fn.operandStart[instruction + 1];
      operand++
    ) {
      if (this.takesPart(operand) && this.ridesAlong(operand))
        this.registers[operand] = registerAt(
          bank,
          lowestBit(this.holding(fn.operandValue[operand], this.read | this.homes)),
        );
    }
  }
}
