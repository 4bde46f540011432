import { bytes, ints } from '@spillway/arrays';
import {
  InstructionFate,
  InstructionFlag,
  NONE,
  OperandFlag,
  registerAt,
  registerLocation,
  type Instruction,
  type Operand,
  type Register,
  type Value,
} from '@spillway/ir';
import { lowestBit, type Mask } from '@spillway/ir/internal';
import { isDropped, partnerOf } from '../prepare.js';
import { foldMemoryOperands } from './memory-operands.js';
import type { RegisterFile } from './register-file.js';
import { Repair } from './repair.js';

/** Takes the register file across one instruction at a time, and records where its operands are. */
export class InstructionScanner {
  readonly locations: Int32Array;
  readonly fates: Uint8Array;
  private readonly registers: Int32Array;
  private readonly repair: Repair;

  constructor(private readonly file: RegisterFile) {
    const { fn } = file.prepared;
    this.locations = ints(fn.operandValue.length).fill(NONE);
    this.registers = ints(fn.operandValue.length);
    this.fates = bytes(fn.instructionCount);
    this.repair = new Repair(file, this.locations, this.registers);
  }

  /** `nextSite` is the place just after the instruction. */
  scan(instruction: Instruction, usePoint: number, nextSite: number): void {
    const { file } = this;
    const { fn, ranges, staysAfter } = file.prepared;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    let flags = 0;
    let banks = fn.instructionClobbers[instruction] !== NONE || file.prepared.groups?.has(instruction) ? -1 : 0;
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      if (value === NONE) continue;
      flags |= fn.operandFlags[operand];
      banks |= 1 << ranges.demand.operandBank[operand];
      file.stretchOf[value] = file.stretches.afterOperand[operand];
      if (!staysAfter[operand]) file.leavesAt[value] = instruction + 1;
    }
    const isCopy = (fn.instructionFlags[instruction] & InstructionFlag.Copy) !== 0;
    const dropped = isDropped(file.prepared, instruction);
    if (isCopy || dropped) this.fates[instruction] = InstructionFate.Removed;
    if (dropped) return this.releaseUses(instruction);
    // After a copy its source's location holds its result too, so the result can be carried from there on its own.
    file.log.goTo(isCopy ? nextSite : instruction);
    if (isCopy && (banks === 0 || this.storeCopy(instruction))) return;
    if (flags & OperandFlag.Memory && !isCopy) foldMemoryOperands(file, instruction, this.locations);
    if (ranges.demand.constrained[instruction] || !this.followPlan(instruction, usePoint)) {
      file.log.goTo(instruction);
      for (let bank = 0; bank < ranges.demand.bankBase.length; bank++) {
        if (banks & (1 << bank) && ranges.demand.bankBase[bank] !== NONE) this.repair.run(instruction, bank, usePoint);
      }
    }
    file.log.goTo(nextSite);
    this.releaseUses(instruction);
    this.finish(instruction, isCopy);
  }

  private releaseUses(instruction: Instruction): void {
    const { fn, staysAfter } = this.file.prepared;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (!staysAfter[operand] && fn.operandValue[operand] !== NONE) this.file.release(fn.operandValue[operand]);
    }
  }

  private store(definition: Operand, from: Register): void {
    const { fn, ranges, residency } = this.file.prepared;
    const value = fn.operandValue[definition];
    if (!residency.saved[ranges.operandSegment[definition]]) return;
    this.file.log.add('store', fn.valueClass[value], from, residency.slotOf[value]);
  }

  /** A copy whose result only goes to memory is a store from wherever the source is. */
  private storeCopy(copy: Instruction): boolean {
    const { fn, ranges, staysAfter } = this.file.prepared;
    const first = fn.operandStart[copy];
    const definition = fn.operandFlags[first] & OperandFlag.Def ? first : first + 1;
    const source = fn.operandValue[partnerOf(fn, copy, definition)];
    if (staysAfter[definition] || source === NONE) return false;
    if (this.file.registerOf[source] === NONE && ranges.gapAfter[definition] !== NONE) return false;
    this.store(definition, this.file.registerOf[source]);
    this.releaseUses(copy);
    return true;
  }

  /** The planned register of `value` if it is among `choices`; if it has none, the best of them. Otherwise `NONE`. */
  private planned(value: Value, bank: number, choices: Mask, point: number): Register {
    const wish = this.file.wish(value);
    if (wish ? !(wish & choices) : !choices) return NONE;
    const at = this.file.prepared.ranges.demand.bankBase[bank] + point;
    return registerAt(bank, wish ? lowestBit(wish) : this.file.pick(value, bank, choices, at));
  }

  /** The usual case, where nothing stands in the plan's way. What it does before giving up does no harm. */
  private followPlan(instruction: Instruction, point: number): boolean {
    const { file, locations, registers } = this;
    const { fn, ranges } = file.prepared;
    const { operandBank, operandMask } = ranges.demand;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    let definition = NONE;
    for (let operand = start; operand < end; operand++) {
      if (!(fn.operandFlags[operand] & OperandFlag.Def) || locations[operand] !== NONE) continue;
      if (definition !== NONE) return false;
      definition = operand;
    }
    let tied = definition === NONE ? NONE : partnerOf(fn, instruction, definition);
    if (tied !== NONE && fn.operandValue[tied] === NONE) tied = NONE;
    if (tied !== NONE && !this.placeTied(instruction, definition, tied, point)) return false;

    let spent = file.masks.none;
    for (let use = start; use < end; use++) {
      const value = fn.operandValue[use];
      if (fn.operandFlags[use] & OperandFlag.Def || value === NONE || use === tied || locations[use] !== NONE) continue;
      const bank = operandBank[use];
      if (file.registerOf[value] === NONE) {
        const reserved =
          tied !== NONE && operandBank[tied] === bank
            ? file.span(fn.operandValue[definition], registers[definition])
            : file.masks.none;
        const register = this.planned(
          value,
          bank,
          file.placesFor(value, file.free[bank] & ~reserved) & operandMask[use],
          point,
        );
        if (register === NONE) return false;
        file.log.fetch(value, register, fn.valueClass[value]);
        file.put(value, register);
      }
      registers[use] = file.registerOf[value];
      if (!(operandMask[use] & file.masks.of(registers[use]))) return false;
      if (definition !== NONE && bank === operandBank[definition] && !file.prepared.staysAfter[use])
        spent |= file.span(value, registers[use]);
    }
    if (definition === NONE || tied !== NONE) return true;
    const bank = operandBank[definition];
    const tie = fn.operandTie[definition];
    const mask = operandMask[definition] & (tie === NONE ? file.masks.all : operandMask[tie]);
    registers[definition] = this.planned(
      fn.operandValue[definition],
      bank,
      file.placesFor(fn.operandValue[definition], file.free[bank] | spent) & mask,
      point + 1,
    );
    return registers[definition] !== NONE;
  }

  private placeTied(instruction: Instruction, definition: Operand, use: Operand, point: number): boolean {
    const { file } = this;
    const { fn, ranges, staysAfter } = file.prepared;
    const { operandBank, operandMask } = ranges.demand;
    const isCopy = (fn.instructionFlags[instruction] & InstructionFlag.Copy) !== 0;
    const result = fn.operandValue[definition];
    const source = fn.operandValue[use];
    const bank = operandBank[use];
    const from = file.registerOf[source];
    if (staysAfter[use] && from === NONE) return false;
    const mask = isCopy ? file.masks.all : operandMask[definition] & operandMask[use];
    const inPlace = from === NONE || staysAfter[use] ? file.masks.none : mask & file.masks.of(from);
    const to = this.planned(
      result,
      bank,
      inPlace && !file.wish(result) ? inPlace : inPlace | (file.placesFor(result, file.free[bank]) & mask),
      point,
    );
    if (to === NONE) return false;
    this.registers[definition] = to;
    if (to === from) return true;
    const narrows = isCopy && file.narrows(source, result);
    const registerClass = fn.valueClass[narrows ? result : source];
    if (!narrows) file.log.goTo(instruction);
    if (from === NONE) file.log.fetch(source, to, registerClass);
    else file.log.add('move', registerClass, from, to);
    if (staysAfter[use]) return true;
    file.release(source);
    file.put(source, to);
    return true;
  }

  private finish(instruction: Instruction, isCopy: boolean): void {
    const { file, locations, registers } = this;
    const { fn, ranges, staysAfter } = file.prepared;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    for (let operand = start; operand < end; operand++) {
      if (locations[operand] !== NONE) continue;
      const value = fn.operandValue[operand];
      let register = registers[operand];
      if (fn.operandFlags[operand] & OperandFlag.Def) {
        this.store(operand, register);
        if (staysAfter[operand]) file.put(value, register);
      } else if (fn.operandTie[operand] !== NONE) register = registers[fn.operandTie[operand]];
      else if (value === NONE)
        register = registerAt(ranges.demand.operandBank[operand], lowestBit(ranges.demand.operandMask[operand]));
      if (!isCopy) locations[operand] = registerLocation(register);
    }
    if (ranges.demand.constrained[instruction] && !(fn.instructionFlags[instruction] & InstructionFlag.Terminator)) {
      for (let bank = 0; bank < ranges.demand.bankBase.length; bank++) this.moveResultsHome(start, end, bank);
    }
  }

  /** Results that a constraint put elsewhere go to their planned registers, as far as those are free for them. */
  private moveResultsHome(start: Operand, end: Operand, bank: number): void {
    const { file } = this;
    const { fn, ranges, staysAfter } = file.prepared;
    let movers: Value[] = [];
    for (let operand = start; operand < end; operand++) {
      if (
        !(fn.operandFlags[operand] & OperandFlag.Def) ||
        !staysAfter[operand] ||
        ranges.demand.operandBank[operand] !== bank
      )
        continue;
      const value = fn.operandValue[operand];
      if (file.wish(value) & ~file.masks.of(file.registerOf[value])) movers.push(value);
    }
    if (movers.length === 0) return;
    const homeOf = (value: Value): Register => registerAt(bank, lowestBit(file.wish(value)));
    let open = file.masks.none;
    for (let count = Infinity; movers.length < count && movers.length > 0;) {
      count = movers.length;
      open = movers.reduce((mask, value) => mask | file.span(value, file.registerOf[value]), file.free[bank]);
      let untaken = open;
      movers = movers.filter((value) => {
        const home = file.span(value, homeOf(value));
        if (home & ~untaken) return false;
        untaken &= ~home;
        return true;
      });
    }
    if (movers.length === 0) return;

    for (const value of movers) {
      file.queueMove(value, file.registerOf[value], registerLocation(homeOf(value)), fn.valueClass[value]);
      file.release(value);
    }
    file.runMoves(bank, ~open);
    for (const value of movers) file.put(value, homeOf(value));
  }
}
