import { bytes, ints } from '@spillway/arrays';
import {
  homeLocation,
  InstructionFate,
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  registerLocation,
  slotLocation,
  type Instruction,
  type Location,
  type Operand,
  type Value,
} from '@spillway/ir';
import { homeCovers, slotCovers } from '@spillway/ir/internal';
import { Mark } from '@spillway/spill-model/internal';
import { ConstrainedStep } from './constrained.js';
import { lowestIn, type Holdings } from './holdings.js';
import type { Shuffle } from './shuffle.js';

/** A value in memory that is used again within so many instructions is worth a free register. */
const SOON = 12;

/** Takes the holdings across one instruction at a time, and records where its operands are. */
export class DirectScanner {
  readonly locations: Int32Array;
  readonly fates: Uint8Array;
  /** 1 for each use whose value was in a register already. */
  readonly arrived: Uint8Array;
  private readonly constrained: ConstrainedStep;
  /** The registers that the instruction reads, with the banks laid over each other. */
  private read = 0;

  constructor(
    private readonly holdings: Holdings,
    shuffle: Shuffle,
  ) {
    const { fn } = holdings.outline;
    this.locations = ints(fn.operandValue.length).fill(NONE);
    this.fates = bytes(fn.instructionCount);
    this.arrived = bytes(fn.operandValue.length);
    this.constrained = new ConstrainedStep(holdings, shuffle, this.locations);
  }

  /** `nextSite` is the place just after the instruction. */
  scan(instruction: Instruction, nextSite: number): void {
    const { holdings, locations } = this;
    const { log, registerOf, nextUse } = holdings;
    const { fn, constraints, marks, useAfter } = holdings.outline;
    const { operandValue, operandFlags } = fn;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    const flags = fn.instructionFlags[instruction];
    let result = NONE;
    let read = 0;
    for (let operand = start; operand < end; operand++) {
      const value = operandValue[operand];
      if (value === NONE) continue;
      nextUse[value] = useAfter[operand];
      if (operandFlags[operand] & OperandFlag.Def) result = operand;
      else if (registerOf[value] !== NONE) {
        read |= 1 << registerOf[value];
        this.arrived[operand] = 1;
      }
    }
    this.read = read;
    log.site = log.flagsSite = instruction;
    if (flags & InstructionFlag.Copy) return this.scanCopy(instruction, result, nextSite);
    if (flags & InstructionFlag.Rematerializable && this.isDropped(result)) {
      this.fates[instruction] = InstructionFate.Removed;
      log.cost -= log.priceOf(instruction);
      return this.vacateSpent(start, end);
    }
    if (constraints.constrained[instruction] || !this.scanPlain(instruction, start, end, result))
      this.constrained.run(instruction);
    log.site = nextSite;
    for (let operand = start; operand <= result; operand++) {
      if (!(operandFlags[operand] & OperandFlag.Def) || marks[operand] & Mark.Last) continue;
      if (locationKind(locations[operand]) !== LocationKind.Register) continue;
      if (flags & InstructionFlag.Terminator) log.storeOnlyAtEvictions(operandValue[operand]);
      holdings.define(operandValue[operand], locationIndex(locations[operand]));
    }
  }

  /** A released constant is made where it is needed. So is the first step of one, if it serves nothing else here. */
  private isDropped(result: Operand): boolean {
    const { holdings } = this;
    const { fn, constraints, marks, useAfter } = holdings.outline;
    const value = fn.operandValue[result];
    if (constraints.recipeLength[value] === 0) return false;
    if (marks[result] & Mark.Last || !holdings.isResident(value)) return true;
    const user = constraints.definer[value] + useAfter[result] - holdings.position;
    if (!(marks[result] & Mark.Weighed) || !(fn.instructionFlags[user] & InstructionFlag.Rematerializable))
      return false;
    const first = fn.operandStart[user];
    const use = fn.operandFlags[first] & OperandFlag.Def ? first + 1 : first;
    const built = fn.operandValue[2 * first + 1 - use];
    return (marks[use] & Mark.Last) !== 0 && constraints.recipeLength[built] === 2 && !holdings.isResident(built);
  }

  private vacateSpent(start: Operand, end: Operand): void {
    const { fn, marks } = this.holdings.outline;
    for (let operand = start; operand < end; operand++)
      if (marks[operand] & Mark.Last) this.holdings.vacate(fn.operandValue[operand]);
  }

  private scanCopy(copy: Instruction, result: Operand, nextSite: number): void {
    const { holdings } = this;
    const { fn, constraints, marks } = holdings.outline;
    this.fates[copy] = InstructionFate.Removed;
    if (result === NONE) return;
    const use = 2 * fn.operandStart[copy] + 1 - result;
    const source = fn.operandValue[use];
    const value = fn.operandValue[result];
    const from = source === NONE ? NONE : holdings.registerOf[source];
    if (marks[use] & Mark.Last) holdings.vacate(source);
    if (marks[result] & Mark.Last) return;
    let to = from;
    if (from === NONE || !(marks[use] & Mark.Last)) {
      to = holdings.take(value, constraints.operandBank[result], constraints.operandMask[result], 0, 0);
      if (from === NONE && source !== NONE) holdings.log.fetch(source, to);
      else if (from !== NONE && from !== to) holdings.log.move(source, from, to);
    }
    holdings.log.site = nextSite;
    holdings.define(value, to);
  }

  private isWorthLoading(operand: Operand): boolean {
    const { holdings } = this;
    const { fn, constraints, marks, useAfter } = holdings.outline;
    if (marks[operand] & Mark.Last) return false;
    const bank = constraints.operandBank[operand];
    const isSoon = useAfter[operand] - holdings.position < SOON && (holdings.free[bank] & holdings.cheap[bank]) !== 0;
    return isSoon || holdings.isResident(fn.operandValue[operand]);
  }

  /** Where a use whose value is in no register can be read in memory, or `NONE`. */
  private memoryOf(use: Operand, value: Value): Location {
    const { fn, target, constraints, web } = this.holdings.outline;
    const definer = constraints.definer[value];
    if (constraints.recipeLength[value] !== 0) {
      if (!homeCovers(fn, target, definer, use, value)) return NONE;
      this.holdings.log.cost += this.holdings.log.priceOf(definer);
      return homeLocation(definer);
    }
    if (!slotCovers(fn, target, use, value)) return NONE;
    this.holdings.log.access(web[value], target.costs.load);
    return slotLocation(web[value]);
  }

  private updatesInMemory(start: Operand, end: Operand, result: Operand, tied: Operand): boolean {
    const { holdings } = this;
    const { fn, target, web, marks } = holdings.outline;
    const source = fn.operandValue[tied];
    if (holdings.registerOf[source] !== NONE || web[source] !== web[fn.operandValue[result]]) return false;
    if (
      holdings.outline.constraints.recipeLength[source] ||
      holdings.outline.constraints.recipeLength[fn.operandValue[result]]
    )
      return false;
    if (!(marks[tied] & Mark.Last) || marks[result] & (Mark.Last | Mark.Weighed) || holdings.isResident(source))
      return false;
    for (let use = start; use < end; use++)
      if (use !== tied && use !== result && fn.operandValue[use] === source) return false;
    if (!slotCovers(fn, target, tied) || !slotCovers(fn, target, result)) return false;
    holdings.log.access(web[source], target.costs.load + target.costs.store);
    this.locations[result] = this.locations[tied] = slotLocation(web[source]);
    return true;
  }

  /** The other commutable use, if tying that one saves a move or lets the tied one be read in memory. */
  private betterToTie(start: Operand, end: Operand, result: Operand, tied: Operand): Operand {
    const { registerOf, outline } = this.holdings;
    const { fn, marks, constraints, web, heir } = outline;
    let other = start;
    while (other < end && (other === tied || !(fn.operandFlags[other] & OperandFlag.Commutable))) other++;
    if (!(marks[other] & Mark.Last) || registerOf[fn.operandValue[other]] === NONE) return NONE;
    if (constraints.operandMask[other] !== constraints.operandMask[tied]) return NONE;
    const continues = web[fn.operandValue[other]] === web[heir[fn.operandValue[result]]];
    return continues || !(marks[tied] & Mark.Last) || registerOf[fn.operandValue[tied]] === NONE ? other : NONE;
  }

  /** Brings the use of `operand` to where the constraints of `seat` allow. The two differ if the uses are commuted. */
  private locateUse(operand: Operand, seat: Operand, mayFold: boolean): boolean {
    const { holdings, locations } = this;
    const { fn, constraints } = holdings.outline;
    const value = fn.operandValue[operand];
    const mask = constraints.operandMask[seat];
    let register = value === NONE ? lowestIn(constraints.operandBank[seat], mask) : holdings.registerOf[value];
    if (register === NONE) {
      if (mayFold && fn.operandFlags[seat] & OperandFlag.Memory && !this.isWorthLoading(operand)) {
        locations[operand] = this.memoryOf(seat, value);
        if (locations[operand] !== NONE) return true;
      }
      register = holdings.take(value, constraints.operandBank[seat], mask, this.read, this.read);
      if (register === NONE) return false;
      holdings.fetch(value, register);
      this.read |= 1 << register;
    }
    locations[operand] = registerLocation(register);
    return (mask & (1 << register)) !== 0;
  }

  /** The usual instruction. What this does before giving up does no harm. */
  private scanPlain(instruction: Instruction, start: Operand, end: Operand, result: Operand): boolean {
    const { holdings, locations } = this;
    const { fn, constraints } = holdings.outline;
    const seat = result === NONE ? NONE : fn.operandTie[result];
    const isTied = seat !== NONE && fn.operandValue[seat] !== NONE;
    const inMemory =
      isTied && (fn.operandFlags[seat] & OperandFlag.Memory) !== 0 && this.updatesInMemory(start, end, result, seat);
    const commutes = isTied && !inMemory && fn.operandFlags[seat] & OperandFlag.Commutable;
    const other = commutes ? this.betterToTie(start, end, result, seat) : NONE;
    const tied = other === NONE ? seat : other;
    let mayFold = !inMemory;
    for (let use = start; use < end; use++) {
      if (use === result || use === tied) continue;
      if (!this.locateUse(use, use === seat ? other : use, mayFold)) return false;
      if (locationKind(locations[use]) !== LocationKind.Register) mayFold = false;
    }
    if (result === NONE || inMemory) {
      this.vacateSpent(start, end);
      return true;
    }
    const mask = constraints.operandMask[result] & (seat === NONE ? -1 : constraints.operandMask[seat]);
    let register: number;
    if (isTied) {
      register = this.copyForTie(result, tied, mask);
      if (register === NONE) return false;
      this.vacateSpent(start, end);
      if (other !== NONE) this.fates[instruction] = InstructionFate.Commuted;
    } else {
      this.vacateSpent(start, end);
      register = holdings.take(fn.operandValue[result], constraints.operandBank[result], mask, 0, this.read);
    }
    locations[result] = registerLocation(register);
    if (tied !== NONE) locations[tied] = locations[result];
    return true;
  }

  /** A register that has the tied use's value and may be overwritten, or `NONE`. */
  private copyForTie(result: Operand, tied: Operand, mask: number): number {
    const { holdings } = this;
    const { fn, constraints, marks } = holdings.outline;
    const source = fn.operandValue[tied];
    const from = holdings.registerOf[source];
    const fits = from !== NONE && (mask & (1 << from)) !== 0;
    if (fits && marks[tied] & Mark.Last && !holdings.hadBetterLeave(fn.operandValue[result], from)) return from;
    const kept = fits ? this.read & ~(1 << from) : this.read;
    const bank = constraints.operandBank[result];
    const to = holdings.take(fn.operandValue[result], bank, mask, kept, this.read);
    if (to === NONE || to === from) return to;
    if (from === NONE) holdings.log.fetch(source, to);
    else holdings.log.move(source, from, to);
    return to;
  }
}
