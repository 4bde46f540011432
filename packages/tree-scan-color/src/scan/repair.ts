/**
 * Meets one instruction's constraints in one bank by moving values about just before it.
 *
 * The operands choose first, the most constrained first, each keeping to its current or planned register if it can.
 * The values that live through the instruction then stay where they are, or take what is left, the widest first. If
 * that runs out of registers, a strict attempt follows the assignment that `Demand` counted, which the spiller has left
 * room for. Masks of taken registers hold units, and masks of choices hold places.
 */
import { ints } from '@spillway/arrays';
import {
  bitOfRegister,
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
import { countBits, lowestBit, mapOwned, withoutLowest, type Mask, type Masks } from '@spillway/ir/internal';
import { clobberedBy } from '@spillway/spill-model';
import { isInGroup, type Group } from '../groups.js';
import { partnerOf } from '../prepare.js';
import { cheapestBase } from './group-base.js';
import { packOperands } from './packing.js';
import type { RegisterFile } from './register-file.js';

/** In `content`: the register is taken while the uses are read, by a definition that nothing may share it with. */
const EXCLUSIVE = -2;

enum Rank {
  Fixed = 0,
  Grouped = 1,
  ReadAndWritten = 2,
  Read = 3,
  Written = 4,
}

/** Added to the rank of an operand that accepts any register. */
const UNRESTRICTED = 3;

export class Repair {
  /** For each unit in `read` or `homes`, what it must hold just before the instruction. */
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
  private widest = 1;
  private groups: readonly Group[] | undefined = undefined;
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
    this.widest = ranges.demand.widest[bank];
    this.groups = file.prepared.groups?.get(instruction)?.filter((group) => group.bank === bank);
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
    if (this.groups) for (const group of this.groups) this.locateUndefined(group);
  }

  private livesOn(value: Value): boolean {
    return this.file.leavesAt[value] !== this.instruction + 1;
  }

  /** The places among these units that are to hold the value. */
  private holding(value: Value, among: Mask): Mask {
    let found = this.masks.none;
    for (let left = among; left; left = withoutLowest(left))
      if (this.content[lowestBit(left)] === value) found |= left & -left;
    return this.file.placesFor(value, found);
  }

  /** Returns the units of the place. */
  private fill(bit: number, units: number, content: number): Mask {
    for (let unit = bit; unit < bit + units; unit++) this.content[unit] = content;
    return this.masks.span(bit, units);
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
    const { operandMask, operandUnits, usable, witnessed, witness } = ranges.demand;
    if (this.strict && this.widest > 1 && !witnessed[operand]) return this.masks.of(this.registers[operand]);
    if (fn.instructionFlags[this.instruction] & InstructionFlag.Copy)
      return this.masks.placesIn(usable[this.bank], operandUnits[operand]);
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

  /** Whether the operand chooses a place itself, which a tied use leaves to its definition. */
  private chooses(operand: Operand): boolean {
    const { fn } = this.file.prepared;
    if (!this.takesPart(operand) || this.ridesAlong(operand)) return false;
    return (fn.operandFlags[operand] & OperandFlag.Def) !== 0 || partnerOf(fn, this.instruction, operand) === NONE;
  }

  private rankOf(operand: Operand, mask: Mask): Rank {
    const { fn, ranges } = this.file.prepared;
    const defines = fn.operandFlags[operand] & OperandFlag.Def;
    const early = fn.operandFlags[operand] & OperandFlag.EarlyClobber || (defines && this.sourceOf(operand) !== NONE);
    const rank = early ? Rank.ReadAndWritten : defines ? Rank.Written : Rank.Read;
    if (this.strict) return rank;
    if (this.groups && isInGroup(this.groups, operand)) return Rank.Grouped;
    if (!withoutLowest(mask)) return Rank.Fixed;
    const anyPlace = this.file.placesFor(fn.operandValue[operand], ranges.demand.usable[this.bank]);
    return mask === anyPlace ? rank + UNRESTRICTED : rank;
  }

  private packIfPlain(): void {
    const { fn, ranges } = this.file.prepared;
    const operands = mapOwned(fn.operandStart, this.instruction, (operand) => operand).filter((each) =>
      this.takesPart(each),
    );
    if (operands.length > 0 && !ranges.demand.witnessed[operands[0]])
      packOperands(this.file, this.instruction, this.bank, operands, this.registers);
  }

  private attempt(strict: boolean): boolean {
    const { items, instruction, widest } = this;
    const { fn, ranges } = this.file.prepared;
    const { witnessed, operandUnits } = ranges.demand;
    const start = fn.operandStart[instruction];
    this.strict = strict;
    this.read = this.written = this.homes = this.masks.none;
    if (strict && widest > 1) this.packIfPlain();
    items.length = 0;
    let common = this.masks.all;
    let ranks = 0;
    for (let operand = start; operand < fn.operandStart[instruction + 1]; operand++) {
      if (!this.chooses(operand)) continue;
      const mask = this.maskOf(operand);
      const rank = this.rankOf(operand, mask);
      if (strict && widest === 1 && !witnessed[operand]) common &= mask;
      ranks |= 1 << rank;
      items.push(((operand - start) << 3) | rank);
    }
    for (; ranks !== 0; ranks &= ranks - 1) {
      const rank: Rank = lowestBit(ranks);
      if (rank === Rank.Grouped && !this.placeGroups()) return false;
      for (let units = widest; rank !== Rank.Grouped && units > 0; units >>= 1) {
        for (let at = 0; at < items.length; at++) {
          const operand = start + (items[at] >> 3);
          if ((items[at] & 7) !== rank || operandUnits[operand] !== units) continue;
          if (!this.placeOperand(operand, this.maskOf(operand) & common)) return false;
        }
      }
    }
    for (let units = widest; units > 0; units >>= 1) if (!this.placeSurvivors(units)) return false;
    return true;
  }

  private placeOperand(operand: Operand, mask: Mask): boolean {
    const defines = this.file.prepared.fn.operandFlags[operand] & OperandFlag.Def;
    return defines ? this.placeDefinition(operand, mask) : this.placeUse(operand, mask);
  }

  /** The places that the operands before it leave for this one. */
  private placesLeft(operand: Operand): Mask {
    const { file, read } = this;
    const { operandValue, operandFlags } = file.prepared.fn;
    const value = operandValue[operand];
    if (!(operandFlags[operand] & OperandFlag.Def)) return file.placesFor(value, ~read) | this.holding(value, read);
    const unwritten = file.placesFor(value, ~this.written);
    if (operandFlags[operand] & OperandFlag.EarlyClobber) return unwritten & file.placesFor(value, ~read);
    const source = this.sourceOf(operand);
    return source === NONE ? unwritten : unwritten & (file.placesFor(value, ~read) | this.holding(source, read));
  }

  private placeGroups(): boolean {
    const { masks } = this;
    for (const group of this.groups ?? []) {
      const members = group.members.filter(({ operand }) => this.chooses(operand));
      let { bases } = group;
      for (const { operand, offset } of members) bases &= masks.shift(this.placesLeft(operand), -offset);
      if (!bases) return false;
      const base = cheapestBase(this.file, group, bases, this.settled, this.point);
      if (!members.every(({ operand, offset }) => this.placeOperand(operand, masks.bit(base + offset)))) return false;
    }
    return true;
  }

  /** A use whose content does not matter still has to be in line with the rest of its group. */
  private locateUndefined({ members, bases }: Group): void {
    const { fn } = this.file.prepared;
    const placed = members.find(({ operand }) => this.chooses(operand));
    const base = placed ? bitOfRegister(this.registers[placed.operand]) - placed.offset : lowestBit(bases);
    for (const { operand, offset } of members) {
      if (fn.operandValue[operand] === NONE)
        this.locations[operand] = registerLocation(registerAt(this.bank, base + offset));
    }
  }

  /** One of `choices`, displacing as little as possible. */
  private choose(value: Value, choices: Mask, point: number): number {
    const { file, bank } = this;
    const harmless = choices & file.placesFor(value, file.free[bank]) || choices & file.placesFor(value, ~this.settled);
    return file.pick(value, bank, harmless || this.leastSettled(file.unitsOf[value], choices), point);
  }

  /** Of wide places, those from which the fewest units have to move. */
  private leastSettled(units: number, choices: Mask): Mask {
    if (units === 1) return choices;
    let best = choices;
    let least = Infinity;
    for (let left = choices; left; left = withoutLowest(left)) {
      const count = countBits(this.masks.span(lowestBit(left), units) & this.settled);
      if (count < least) best = this.masks.none;
      least = Math.min(least, count);
      if (count === least) best |= left & -left;
    }
    return best;
  }

  private placeUse(use: Operand, mask: Mask): boolean {
    const { file } = this;
    const value = file.prepared.fn.operandValue[use];
    const open = mask & file.placesFor(value, ~this.read);
    const liked = mask & this.holding(value, this.read) || open & file.current(value) || open & file.wish(value);
    if (!liked && !open) return false;
    const doomed = this.livesOn(value)
      ? this.masks.none
      : open & file.placesFor(value, (this.clobbered | this.written) & file.free[this.bank]);
    const bit = liked ? lowestBit(liked) : this.choose(value, doomed || open, this.point);
    this.read |= this.fill(bit, file.unitsOf[value], value);
    this.registers[use] = registerAt(this.bank, bit);
    return true;
  }

  private placeDefinition(definition: Operand, mask: Mask): boolean {
    const { file, content } = this;
    const { fn } = file.prepared;
    const value = fn.operandValue[definition];
    const source = this.sourceOf(definition);
    const exclusive = (fn.operandFlags[definition] & OperandFlag.EarlyClobber) !== 0;
    const units = file.unitsOf[value];
    let open = mask & this.placesLeft(definition);
    let spent = this.masks.none;
    if (exclusive || source !== NONE) {
      if (source !== NONE && !this.livesOn(source)) spent = file.current(source);
    } else {
      for (let left = this.read; left; left = withoutLowest(left)) {
        if (content[lowestBit(left)] < 0 || !this.livesOn(content[lowestBit(left)])) spent |= left & -left;
      }
      spent |= this.clobbered;
      open = open & file.placesFor(value, spent | ~this.read) || open;
      spent = file.placesFor(value, spent);
    }
    if (!open) return false;
    const wish = open & file.wish(value) & (this.strict && open & spent ? spent : this.masks.all);
    const bit = wish ? lowestBit(wish) : this.choose(value, open & spent || open, this.point + 1);
    this.written |= this.masks.span(bit, units);
    if (exclusive || source !== NONE) {
      this.read |= this.fill(bit, units, exclusive ? EXCLUSIVE : source);
      for (let unit = bit; unit < bit + units; unit++) this.exclusiveSource[unit] = source;
    }
    this.registers[definition] = registerAt(this.bank, bit);
    return true;
  }

  private settle(value: Value, place: Mask): void {
    this.homes |= this.fill(lowestBit(place), this.file.unitsOf[value], value);
  }

  private placeSurvivors(units: number): boolean {
    const { file, bank, homeless, instruction, masks } = this;
    const { fn, ranges } = file.prepared;
    const lost = this.written | this.clobbered;
    const open = ranges.demand.usable[bank] & ~lost & ~this.read & ~this.homes;
    const openPlaces = masks.placesIn(open, units);
    homeless.length = 0;
    for (let left = masks.placesIn(this.settled, units); left; left = withoutLowest(left)) {
      const value = file.holder[registerAt(bank, lowestBit(left))];
      if (file.unitsOf[value] !== units) continue;
      const shared = this.holding(value, this.read & ~lost);
      const allowed = this.strict && shared ? shared : shared | openPlaces;
      const wish = file.wish(value) & (shared | (allowed & masks.placesIn(~this.settled & ~this.homes, units)));
      if (wish || allowed & left & -left) this.settle(value, wish || left & -left);
      else homeless.push(value);
    }
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (!this.takesPart(operand) || fn.operandFlags[operand] & OperandFlag.Def) continue;
      const value = fn.operandValue[operand];
      const needsHome = this.livesOn(value)
        ? file.registerOf[value] === NONE
        : this.ridesAlong(operand) && !this.holding(value, this.read);
      if (needsHome && file.unitsOf[value] === units && !homeless.includes(value)) homeless.push(value);
    }
    for (const value of homeless) {
      const shared = this.holding(value, this.read & ~lost);
      const choices = this.strict && shared ? shared : shared | masks.placesIn(open & ~this.homes, units);
      if (!choices) return false;
      const liked = choices & file.wish(value) || choices & file.current(value) || shared;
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
      if (value === NONE || bit & (file.unitsOf[value] - 1)) continue;
      const register = registerAt(bank, bit);
      if (file.registerOf[value] === register) preserved |= file.span(value, register);
      else file.queueMove(value, file.registerOf[value], registerLocation(register), fn.valueClass[value]);
    }
    file.runMoves(bank, preserved);
    file.releaseBank(bank);
    for (let left = this.homes; left; left &= file.free[bank])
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
