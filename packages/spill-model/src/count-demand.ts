/** Fills in a `Demand`, instruction by instruction. Linear, but for the search for witnesses. */
import { bytes, ints } from '@spillway/arrays';
import {
  bitOfRegister,
  InputError,
  InstructionFlag,
  NONE,
  OperandFlag,
  type Bank,
  type Instruction,
  type MachineFunction,
  type Operand,
  type Target,
} from '@spillway/ir';
import {
  assignOperands,
  countBits,
  homeCovers,
  masksOf,
  operandMask,
  preferredMemoryUse,
  slotCovers,
  usableRegisters,
  type Mask,
  type Masks,
} from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import { clobberedBy, isUnrestricted, UseKind, type Demand, type WideDemand } from './demand.js';

const EXCESS_DEFINITIONS = 'more definitions than registers';

function hasGroups({ operandFollows }: MachineFunction): boolean {
  for (let operand = 0; operandFollows && operand < operandFollows.length; operand++)
    if (operandFollows[operand] !== NONE) return true;
  return false;
}

function lostTo(units: number, masks: Masks, usable: Mask, taken: Mask): number {
  return countBits(usable) - units * countBits(masks.placesIn(usable & ~taken, units));
}

function layOut(fn: MachineFunction, target: Target, flow: ControlFlow): Demand {
  const firstPoint = ints(fn.blockCount);
  const endPoint = ints(fn.blockCount);
  let pointCount = 0;
  for (const block of flow.tree.preorder) {
    firstPoint[block] = pointCount;
    endPoint[block] = pointCount += 1 + 2 * (fn.instructionStart[block + 1] - fn.instructionStart[block]);
  }
  const bankCount = target.banks.length;
  const masks = masksOf(target);
  const usable = masks.array(bankCount);
  const calleeSaved = masks.array(bankCount);
  const clobbers = masks.array(fn.clobberSets.length * bankCount);
  for (let bank = 0; bank < bankCount; bank++) {
    usable[bank] = usableRegisters(fn, target, bank);
    calleeSaved[bank] = masks.inSet(target.conventions[fn.convention].calleeSaved, bank);
    for (let set = 0; set < fn.clobberSets.length; set++)
      clobbers[set * bankCount + bank] = masks.inSet(fn.clobberSets[set], bank);
  }

  const operandCount = fn.operandValue.length;
  const bankBase = ints(bankCount).fill(NONE);
  const operandBank = bytes(operandCount);
  const allowed = masks.array(operandCount);
  const operandUnits = bytes(operandCount).fill(1);
  const widest = bytes(bankCount).fill(1);
  let widths = 0;
  let total = 0;
  for (let operand = 0; operand < operandCount; operand++) {
    const { bank, units = 1 } = target.classes[fn.operandClass[operand]];
    const byClassAlone = units === 1 && fn.operandFixed[operand] === NONE && fn.operandPart[operand] === NONE;
    allowed[operand] = byClassAlone
      ? masks.members[fn.operandClass[operand]] & usable[bank]
      : operandMask(fn, target, operand);
    operandBank[operand] = bank;
    if (units > 1) {
      widths |= operandUnits[operand] = units;
      widest[bank] = Math.max(widest[bank], units);
    }
    if (bankBase[bank] !== NONE) continue;
    bankBase[bank] = total;
    total += pointCount;
  }
  const wide: WideDemand[] = [];
  for (let units = 2; units <= widths; units *= 2) {
    if (!(widths & units)) continue;
    const occupied = ints(total);
    bankBase.forEach((base, bank) => {
      if (widest[bank] >= units) occupied.fill(lostTo(units, masks, usable[bank], masks.none), base, base + pointCount);
    });
    wide.push({ units, occupied });
  }
  return {
    pointCount,
    firstPoint,
    endPoint,
    bankBase,
    masks,
    usable,
    calleeSaved,
    clobbers,
    touched: masks.array(bankCount),
    occupied: ints(total),
    wide,
    widest,
    hasGroups: hasGroups(fn),
    operandUnits,
    operandBank,
    operandMask: allowed,
    useKind: bytes(operandCount),
    witnessed: bytes(operandCount),
    witness: ints(operandCount),
    constrained: bytes(fn.instructionCount),
  };
}

class DemandCounter {
  /** The last instruction, plus one, at which each value was given a register to be read from. */
  private readonly readAt: Int32Array;
  /** For a constant, the instruction that makes it; otherwise `NONE`. */
  private readonly constant: Int32Array;

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
    private readonly demand: Demand,
  ) {
    this.readAt = ints(fn.valueCount);
    this.constant = ints(fn.valueCount).fill(NONE);
  }

  count(instruction: Instruction, point: number): void {
    const { fn, demand } = this;
    let restricted = demand.hasGroups || fn.instructionClobbers[instruction] !== NONE;
    let flags = 0;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      flags |= fn.operandFlags[operand];
      if (demand.operandMask[operand] !== demand.usable[demand.operandBank[operand]]) restricted = true;
    }
    if (flags & (OperandFlag.Late | OperandFlag.Stack)) this.needsPipeline('late uses and operands on the stack');
    if (fn.instructionFlags[instruction] & InstructionFlag.Copy) restricted = false;
    if (restricted || flags & OperandFlag.EarlyClobber) {
      for (let bank = 0; bank < demand.usable.length; bank++) {
        if (demand.bankBase[bank] !== NONE && !this.isPlain(instruction, bank))
          this.countWitness(instruction, bank, point);
      }
    }
    this.countPlain(instruction, point, (flags & OperandFlag.Memory) !== 0);
  }

  private needsPipeline(constraints: string): never {
    throw new InputError(`function ${this.fn.name}: ${constraints} need the pipeline's \`ssa\` pass first`);
  }

  private clobbered(instruction: Instruction, bank: Bank): Mask {
    return clobberedBy(this.fn, this.demand, instruction, bank) & this.demand.usable[bank];
  }

  /** Plain when all the operands fit in the registers that all of them accept, for then any can take any other's. */
  private isPlain(instruction: Instruction, bank: Bank): boolean {
    const { fn, demand } = this;
    let common = demand.usable[bank];
    let operands = 0;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (demand.operandBank[operand] !== bank) continue;
      if (fn.operandFlags[operand] & OperandFlag.EarlyClobber || fn.operandFixed[operand] !== NONE) return false;
      if (demand.hasGroups && fn.operandFollows?.[operand] !== NONE) return false;
      if (demand.widest[bank] === 1) common &= demand.operandMask[operand];
      else if (!isUnrestricted(demand, operand)) return false;
      if (fn.operandTie[operand] < operand) operands++;
    }
    return !this.clobbered(instruction, bank) && (common === demand.usable[bank] || countBits(common) >= operands);
  }

  private occupy(point: number, units: number): void {
    this.demand.occupied[point] += units;
    if (units > 1) for (const level of this.demand.wide) if (level.units <= units) level.occupied[point] += units;
  }

  private countPlain(instruction: Instruction, point: number, hasMemoryOperand: boolean): void {
    const { fn, readAt } = this;
    const { bankBase, operandBank, operandUnits, witnessed, useKind } = this.demand;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    for (let operand = start; operand < end; operand++) {
      if (!(fn.operandFlags[operand] & OperandFlag.Def) || witnessed[operand] || fn.operandValue[operand] === NONE)
        continue;
      const at = bankBase[operandBank[operand]] + point;
      this.occupy(at + 1, operandUnits[operand]);
      if (hasMemoryOperand && this.demand.occupied[at + 1] > countBits(this.demand.usable[operandBank[operand]]))
        this.needsPipeline(EXCESS_DEFINITIONS);
      if (fn.instructionFlags[instruction] & InstructionFlag.Rematerializable)
        this.constant[fn.operandValue[operand]] = instruction;
      const tie = fn.operandTie[operand];
      if (tie === NONE || fn.operandValue[tie] === NONE) continue;
      this.occupy(at, operandUnits[operand]);
      useKind[tie] = UseKind.Consumed;
      readAt[fn.operandValue[tie]] = instruction + 1;
    }
    const memoryUse = hasMemoryOperand ? preferredMemoryUse(fn, this.target, instruction) : NONE;
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      if (fn.operandFlags[operand] & OperandFlag.Def || witnessed[operand] || value === NONE) continue;
      if (
        fn.operandTie[operand] !== NONE ||
        (memoryUse !== NONE && this.staysInMemory(instruction, operand, memoryUse))
      )
        continue;
      useKind[operand] = UseKind.Read;
      if (readAt[value] !== instruction + 1) this.occupy(bankBase[operandBank[operand]] + point, operandUnits[operand]);
      readAt[value] = instruction + 1;
    }
  }

  private staysInMemory(instruction: Instruction, operand: Operand, memoryUse: Operand): boolean {
    const { fn, demand } = this;
    if (!(fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands)) {
      const operands = fn.operandStart[instruction + 1] - fn.operandStart[instruction];
      const bank = demand.operandBank[operand];
      const hasNoChoice = operands > countBits(demand.masks.placesIn(demand.usable[bank], demand.widest[bank]));
      // A constant without a home that will do is better made again than given a slot.
      const constant = this.constant[fn.operandValue[operand]];
      return (
        operand === memoryUse && (hasNoChoice || constant === NONE || homeCovers(fn, this.target, constant, operand))
      );
    }
    return isUnrestricted(demand, operand) && slotCovers(fn, this.target, operand);
  }

  private witnessUnits(operand: Operand): Mask {
    const { masks, witness, operandUnits } = this.demand;
    return masks.span(bitOfRegister(witness[operand]), operandUnits[operand]);
  }

  /** The usual call has only fixed operands, and then there is nothing to search for. */
  private findWitness(instruction: Instruction, bank: Bank): void {
    const { fn, demand } = this;
    let allFixed = true;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (demand.operandBank[operand] !== bank) continue;
      demand.witness[operand] = fn.operandFixed[operand];
      if (fn.operandFixed[operand] === NONE) allFixed = false;
      else demand.touched[bank] |= this.witnessUnits(operand);
    }
    if (!allFixed && !assignOperands(fn, this.target, instruction, bank, demand.witness)) {
      throw new Error(`${fn.name}: instruction ${instruction} has no legal assignment; the function was not validated`);
    }
  }

  private countWitness(instruction: Instruction, bank: Bank, point: number): void {
    const { fn, demand } = this;
    const { operandBank, witness, witnessed, useKind } = demand;
    this.findWitness(instruction, bank);
    let destroyed = this.clobbered(instruction, bank);
    let read = demand.masks.none;
    let leavesToMemory = false;
    demand.touched[bank] |= destroyed;
    demand.constrained[instruction] = 1;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (operandBank[operand] !== bank || !(fn.operandFlags[operand] & OperandFlag.Def)) continue;
      if (witness[operand] === NONE) this.needsPipeline(EXCESS_DEFINITIONS);
      destroyed |= this.witnessUnits(operand);
    }
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (operandBank[operand] !== bank) continue;
      witnessed[operand] = 1;
      if (fn.operandFlags[operand] & OperandFlag.Def || fn.operandValue[operand] === NONE) continue;
      if (witness[operand] === NONE) {
        useKind[operand] = UseKind.MemoryThrough;
        leavesToMemory = true;
        continue;
      }
      read |= this.witnessUnits(operand);
      useKind[operand] = destroyed & this.witnessUnits(operand) ? UseKind.Consumed : UseKind.ReadThrough;
    }
    if (leavesToMemory) this.keepApartFromEarlyTies(instruction);
    const at = demand.bankBase[bank] + point;
    demand.occupied[at] = demand.occupied[at + 1] = countBits(read | destroyed);
    for (const { units, occupied } of demand.wide) {
      if (units <= demand.widest[bank])
        occupied[at] = occupied[at + 1] = lostTo(units, demand.masks, demand.usable[bank], read | destroyed);
    }
  }

  /** A use left to memory cannot borrow the register of an early tie on its value, so its own need must prevail. */
  private keepApartFromEarlyTies(instruction: Instruction): void {
    const { fn } = this;
    const { useKind } = this.demand;
    const end = fn.operandStart[instruction + 1];
    for (let use = fn.operandStart[instruction]; use < end; use++) {
      if (fn.operandTie[use] === NONE || !(fn.operandFlags[fn.operandTie[use]] & OperandFlag.EarlyClobber)) continue;
      for (let other = fn.operandStart[instruction]; other < end; other++) {
        if (useKind[other] === UseKind.MemoryThrough && fn.operandValue[other] === fn.operandValue[use])
          useKind[use] = UseKind.Memory;
      }
    }
  }
}

export function computeDemand(fn: MachineFunction, target: Target, flow: ControlFlow): Demand {
  const demand = layOut(fn, target, flow);
  const counter = new DemandCounter(fn, target, demand);
  for (const block of flow.tree.preorder) {
    let point = demand.firstPoint[block];
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      counter.count(instruction, point + 1);
      point += 2;
    }
  }
  return demand;
}
