/**
 * Meets the constraints of any instruction, a bank at a time. The operands choose first, the fixed ones before the
 * rest, and if that fails they take the assignment that validation found. The values that live on then stay, move or
 * lose their registers, and one parallel move brings it all about.
 */
import { IntList, ints } from '@spillway/arrays';
import {
  InstructionFlag,
  NONE,
  OperandFlag,
  registerLocation,
  slotLocation,
  type Instruction,
  type Operand,
  type Register,
  type Value,
} from '@spillway/ir';
import { acceptsAnyLocation, assignOperands, preferredMemoryUse } from '@spillway/ir/internal';
import { Mark } from '@spillway/spill-model/internal';
import { lowestIn, type Holdings } from './holdings.js';
import type { Shuffle } from './shuffle.js';

export class ConstrainedStep {
  /** The value that each register in `read` must hold just before the instruction, or `NONE`. */
  private readonly content: Int32Array;
  private readonly homeless = new IntList(32);
  private witness: Int32Array | undefined = undefined;
  private bank = 0;
  private read = 0;
  private written = 0;
  /** Those of `read` that an early definition shares with no other use. */
  private exclusive = 0;
  private clobbered = 0;

  constructor(
    private readonly holdings: Holdings,
    private readonly shuffle: Shuffle,
    private readonly locations: Int32Array,
  ) {
    this.content = ints(holdings.holder.length);
  }

  /** Locates all operands, and leaves only the values that live through in the holdings. */
  run(instruction: Instruction): void {
    const { fn, constraints } = this.holdings.outline;
    const clobbers = fn.instructionClobbers[instruction];
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    let banks = 0;
    for (let operand = start; operand < end; operand++) banks |= 1 << constraints.operandBank[operand];
    for (let bank = 0; bank < constraints.usable.length; bank++) {
      this.clobbered = clobbers === NONE ? 0 : fn.clobberSets[clobbers][bank];
      if (!(banks & (1 << bank)) && !(this.clobbered & this.holdings.held(bank))) continue;
      this.bank = bank;
      if (!this.chooseRegisters(instruction, start, end)) this.followWitness(instruction, start, end);
      this.locateRest(start, end);
      this.apply(start, end);
    }
  }

  private forget(start: Operand, end: Operand): void {
    const { operandBank } = this.holdings.outline.constraints;
    this.read = this.written = this.exclusive = 0;
    for (let operand = start; operand < end; operand++)
      if (operandBank[operand] === this.bank) this.locations[operand] = NONE;
  }

  /** The registers among these that another use may read the value from. */
  private holding(value: Value, among: number): number {
    let found = 0;
    for (let left = among & this.read & ~this.exclusive; left !== 0; left &= left - 1)
      if (this.content[lowestIn(this.bank, left)] === value) found |= left & -left;
    return found;
  }

  private seat(operand: Operand, register: Register): void {
    const { operandFlags, operandTie, operandValue } = this.holdings.outline.fn;
    const flags = operandFlags[operand];
    const use = flags & OperandFlag.Def ? operandTie[operand] : operand;
    const value = use === NONE ? NONE : operandValue[use];
    this.locations[operand] = registerLocation(register);
    if (use !== NONE) this.locations[use] = registerLocation(register);
    if (flags & OperandFlag.Def) this.written |= 1 << register;
    if (flags & OperandFlag.EarlyClobber) this.exclusive |= 1 << register;
    else if (value === NONE) return;
    this.read |= 1 << register;
    this.content[register] = value;
  }

  private staysInMemory(instruction: Instruction, use: Operand): boolean {
    const { fn, target, constraints } = this.holdings.outline;
    if (fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands)
      return acceptsAnyLocation(fn, target, use);
    if (use !== preferredMemoryUse(fn, target, instruction)) return false;
    return (
      this.holdings.registerOf[fn.operandValue[use]] === NONE && constraints.recipeLength[fn.operandValue[use]] === 0
    );
  }

  /** Operands without a choice go first, then the others that are read, then the results. */
  private chooseRegisters(instruction: Instruction, start: Operand, end: Operand): boolean {
    const { fn, constraints } = this.holdings.outline;
    const { operandBank, operandMask } = constraints;
    this.forget(start, end);
    for (let turn = 0, waiting = true; waiting; turn++) {
      waiting = false;
      for (let operand = start; operand < end; operand++) {
        if (operandBank[operand] !== this.bank || this.locations[operand] !== NONE) continue;
        const flags = fn.operandFlags[operand];
        const tie = fn.operandTie[operand];
        if (!(flags & OperandFlag.Def) && tie !== NONE) continue;
        if (flags & OperandFlag.Memory && this.staysInMemory(instruction, operand)) continue;
        const mask = tie === NONE ? operandMask[operand] : operandMask[operand] & operandMask[tie];
        const isLate = (flags & (OperandFlag.Def | OperandFlag.EarlyClobber)) === OperandFlag.Def && tie === NONE;
        if (mask & (mask - 1) && turn < (isLate ? 2 : 1)) waiting = true;
        else if (!this.place(operand, mask)) return false;
      }
    }
    return true;
  }

  private place(operand: Operand, mask: number): boolean {
    const { holdings, bank } = this;
    const { fn, marks } = holdings.outline;
    const flags = fn.operandFlags[operand];
    const use = flags & OperandFlag.Def ? fn.operandTie[operand] : operand;
    const source = use === NONE ? NONE : fn.operandValue[use];
    let open = flags & OperandFlag.Def ? mask & ~this.written : mask;
    let liked = 0;
    if (flags & OperandFlag.EarlyClobber) open &= ~this.read;
    else if (source !== NONE) open = (open & ~this.read) | (liked = this.holding(source, open));
    if (open === 0) return false;
    if (!(open & (open - 1)) || fn.operandValue[operand] === NONE) liked = open;
    else if (
      liked === 0 &&
      source !== NONE &&
      holdings.registerOf[source] !== NONE &&
      (use === operand || marks[use] & Mark.Last)
    )
      liked = open & (1 << holdings.registerOf[source]);
    if (liked === 0) {
      open = open & holdings.cheap[bank] || open;
      const spare = open & (holdings.free[bank] | (source === NONE ? this.clobbered : 0));
      const victim = spare ? NONE : holdings.victimIn(bank, open, false);
      liked =
        victim === NONE
          ? 1 << holdings.choose(fn.operandValue[operand], bank, spare || open)
          : 1 << holdings.registerOf[victim];
    }
    this.seat(operand, lowestIn(bank, liked));
    return true;
  }

  private followWitness(instruction: Instruction, start: Operand, end: Operand): void {
    const { fn, target, constraints } = this.holdings.outline;
    const witness = (this.witness ??= ints(fn.operandValue.length));
    if (!assignOperands(fn, target, instruction, this.bank, witness))
      throw new Error(`${fn.name}: instruction ${instruction} has no legal assignment; the function was not validated`);
    this.forget(start, end);
    for (let operand = start; operand < end; operand++) {
      if (constraints.operandBank[operand] !== this.bank || witness[operand] === NONE) continue;
      if (fn.operandFlags[operand] & OperandFlag.Def || fn.operandTie[operand] === NONE)
        this.seat(operand, witness[operand]);
    }
  }

  /** A use that may be in memory is read from wherever its value is. */
  private locateRest(start: Operand, end: Operand): void {
    const { holdings, bank } = this;
    const { fn, target, constraints, web } = holdings.outline;
    for (let use = start; use < end; use++) {
      if (constraints.operandBank[use] !== bank || this.locations[use] !== NONE) continue;
      const value = fn.operandValue[use];
      const register = holdings.registerOf[value];
      const found = this.holding(value, -1) || (register === NONE ? 0 : (1 << register) & ~this.read);
      if (found) this.seat(use, lowestIn(bank, found));
      else {
        holdings.save(value);
        holdings.log.access(web[value], target.costs.load);
        this.locations[use] = slotLocation(web[value]);
      }
    }
  }

  private apply(start: Operand, end: Operand): void {
    const { holdings, shuffle, bank, content, homeless } = this;
    const { fn, constraints, marks } = holdings.outline;
    const { registerOf, holder } = holdings;
    const lost = this.written | this.clobbered;
    let inPlace = 0;
    let fetched = 0;
    for (let left = this.read; left !== 0; left &= left - 1) {
      const register = lowestIn(bank, left);
      const value = content[register];
      if (value === NONE) continue;
      if (registerOf[value] === register) inPlace |= 1 << register;
      else shuffle.add(value, registerOf[value], register);
      if (registerOf[value] === NONE) fetched |= 1 << register;
    }
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      if (!(marks[operand] & Mark.Last) || fn.operandFlags[operand] & OperandFlag.Def) continue;
      if (constraints.operandBank[operand] !== bank) continue;
      holdings.vacate(value);
      if (fetched) fetched &= ~this.holding(value, fetched);
    }
    const displaced = holdings.held(bank) & (lost | (this.read & ~inPlace));
    let staying = holdings.held(bank) & ~displaced;
    let room = constraints.usable[bank] & ~lost & ~this.read & ~staying;
    homeless.length = 0;
    for (let turn = 0; displaced !== 0 && turn < 2; turn++) {
      for (let left = displaced; left !== 0; left &= left - 1) {
        const value = holder[lowestIn(bank, left)];
        if (holdings.isResident(value) !== (turn === 0)) continue;
        const home = this.findHome(value, lost, room, staying);
        if (home === NONE) {
          holdings.evict(value);
          continue;
        }
        if (!(this.read & (1 << home))) shuffle.add(value, registerOf[value], home);
        room &= ~(1 << home);
        staying &= ~(1 << home);
        homeless.push(value);
        homeless.push(home);
      }
    }
    shuffle.run(bank, staying | inPlace);
    for (let at = 0; at < homeless.length; at += 2) holdings.vacate(homeless.items[at]);
    for (let at = 0; at < homeless.length; at += 2) holdings.settle(homeless.items[at], homeless.items[at + 1]);
    for (let left = fetched & ~lost; left !== 0; left &= left - 1) {
      const value = content[lowestIn(bank, left)];
      if (registerOf[value] !== NONE) continue;
      holdings.put(value, lowestIn(bank, left));
      holdings.clean[value] = 1;
    }
  }

  /** A resident may take the register of a released value. A constant that is released is better made again than moved. */
  private findHome(value: Value, lost: number, room: number, staying: number): Register {
    const { holdings, bank } = this;
    const shared = this.holding(value, ~lost);
    if (shared) return lowestIn(bank, shared);
    const isResident = holdings.isResident(value);
    if (!isResident && holdings.outline.constraints.recipeLength[value] !== 0) return NONE;
    if (room & holdings.cheap[bank]) return holdings.choose(value, bank, room & holdings.cheap[bank]);
    if (!isResident) return NONE;
    const victim = holdings.victimIn(bank, staying & ~this.read, false);
    if (victim === NONE) return room & holdings.open[bank] ? lowestIn(bank, room & holdings.open[bank]) : NONE;
    const register = holdings.registerOf[victim];
    holdings.evict(victim);
    return register;
  }
}
