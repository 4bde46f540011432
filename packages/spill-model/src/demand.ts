/**
 * What each instruction asks of the register file, beyond the values that merely live through it.
 *
 * A block has an entry point, then a use point and a definition point for each instruction. Values can change
 * registers between any two instructions, so a function can be coloured exactly when each instruction can. For a
 * *plain* instruction, counting at its two points is enough. One with fixed registers, clobbers, early clobbers or
 * narrow classes is sized by a *witness*: one legal assignment, all of whose registers count as taken at both points.
 * The colourer can always fall back on the witness, which is why it never has to spill.
 */
import { bytes, ints } from '@spillway/arrays';
import {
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
  type MaskArray,
  type Masks,
} from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';

/** How a use relates to the register that the instruction has for it. Of a value's several uses, the highest counts. */
export enum UseKind {
  /** Has none: it is read from memory unless its value is in a register anyway. */
  Memory = 0,
  /** The same, where that register must outlast the instruction. */
  MemoryThrough = 1,
  /** Has one at the use point, where the value can stay. */
  Read = 2,
  /** Has one that the instruction destroys: to live on, the value needs another. */
  Consumed = 3,
  /** Has one at both points, where the value can stay. */
  ReadThrough = 4,
}

/** Opaque to users. */
export interface Demand {
  /** Points in one bank. Blocks have theirs in dominator preorder. */
  readonly pointCount: number;
  /** Each block's entry point, and the point after its last. */
  readonly firstPoint: Int32Array;
  readonly endPoint: Int32Array;
  /** Where each bank's points begin in arrays over all banks; `NONE` for a bank without operands. */
  readonly bankBase: Int32Array;
  readonly masks: Masks;
  readonly usable: MaskArray;
  /** For each bank, those of the function's own convention. */
  readonly calleeSaved: MaskArray;
  /** The clobber sets, bank by bank. Read them with `clobberedBy`. */
  readonly clobbers: MaskArray;
  /** Registers that some instruction clobbers or must use, so that using them costs no further save. */
  readonly touched: MaskArray;
  /** Registers taken at each point of each bank. */
  readonly occupied: Int32Array;
  readonly operandBank: Uint8Array;
  readonly operandMask: MaskArray;
  readonly useKind: Uint8Array;
  /** 1 for the operands in a bank that a witness sizes, with their registers in `witness`. */
  readonly witnessed: Uint8Array;
  readonly witness: Int32Array;
  /** 1 for an instruction with clobbers or witnessed operands. */
  readonly constrained: Uint8Array;
}

export function clobberedBy(fn: MachineFunction, demand: Demand, instruction: Instruction, bank: Bank): Mask {
  const set = fn.instructionClobbers[instruction];
  return set === NONE ? demand.masks.none : demand.clobbers[set * demand.usable.length + bank];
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
  let total = 0;
  for (let operand = 0; operand < operandCount; operand++) {
    const { bank } = target.classes[fn.operandClass[operand]];
    const byClassAlone = fn.operandFixed[operand] === NONE && fn.operandPart[operand] === NONE;
    allowed[operand] = byClassAlone
      ? masks.members[fn.operandClass[operand]] & usable[bank]
      : operandMask(fn, target, operand);
    operandBank[operand] = bank;
    if (bankBase[bank] !== NONE) continue;
    bankBase[bank] = total;
    total += pointCount;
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
    let restricted = fn.instructionClobbers[instruction] !== NONE;
    let flags = 0;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      flags |= fn.operandFlags[operand];
      if (demand.operandMask[operand] !== demand.usable[demand.operandBank[operand]]) restricted = true;
    }
    if (fn.instructionFlags[instruction] & InstructionFlag.Copy) restricted = false;
    if (restricted || flags & OperandFlag.EarlyClobber) {
      for (let bank = 0; bank < demand.usable.length; bank++) {
        if (demand.bankBase[bank] !== NONE && !this.isPlain(instruction, bank))
          this.countWitness(instruction, bank, point);
      }
    }
    this.countPlain(instruction, point, (flags & OperandFlag.Memory) !== 0);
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
      common &= demand.operandMask[operand];
      if (fn.operandTie[operand] < operand) operands++;
    }
    return !this.clobbered(instruction, bank) && (common === demand.usable[bank] || countBits(common) >= operands);
  }

  private countPlain(instruction: Instruction, point: number, hasMemoryOperand: boolean): void {
    const { fn, readAt } = this;
    const { occupied, bankBase, operandBank, witnessed, useKind } = this.demand;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    for (let operand = start; operand < end; operand++) {
      if (!(fn.operandFlags[operand] & OperandFlag.Def) || witnessed[operand] || fn.operandValue[operand] === NONE)
        continue;
      const at = bankBase[operandBank[operand]] + point;
      occupied[at + 1]++;
      if (fn.instructionFlags[instruction] & InstructionFlag.Rematerializable)
        this.constant[fn.operandValue[operand]] = instruction;
      const tie = fn.operandTie[operand];
      if (tie === NONE || fn.operandValue[tie] === NONE) continue;
      occupied[at]++;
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
      if (readAt[value] !== instruction + 1) occupied[bankBase[operandBank[operand]] + point]++;
      readAt[value] = instruction + 1;
    }
  }

  private staysInMemory(instruction: Instruction, operand: Operand, memoryUse: Operand): boolean {
    const { fn, demand } = this;
    if (!(fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands)) {
      const operands = fn.operandStart[instruction + 1] - fn.operandStart[instruction];
      const hasNoChoice = operands > countBits(demand.usable[demand.operandBank[operand]]);
      // A constant without a home that will do is better made again than given a slot.
      const constant = this.constant[fn.operandValue[operand]];
      return (
        operand === memoryUse && (hasNoChoice || constant === NONE || homeCovers(fn, this.target, constant, operand))
      );
    }
    const unrestricted = demand.operandMask[operand] === demand.usable[demand.operandBank[operand]];
    return unrestricted && slotCovers(fn, this.target, operand);
  }

  /** The usual call has only fixed operands, and then there is nothing to search for. */
  private findWitness(instruction: Instruction, bank: Bank): void {
    const { fn, demand } = this;
    let allFixed = true;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (demand.operandBank[operand] !== bank) continue;
      demand.witness[operand] = fn.operandFixed[operand];
      if (fn.operandFixed[operand] === NONE) allFixed = false;
      else demand.touched[bank] |= demand.masks.of(fn.operandFixed[operand]);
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
      if (operandBank[operand] === bank && fn.operandFlags[operand] & OperandFlag.Def)
        destroyed |= demand.masks.of(witness[operand]);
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
      read |= demand.masks.of(witness[operand]);
      useKind[operand] = destroyed & demand.masks.of(witness[operand]) ? UseKind.Consumed : UseKind.ReadThrough;
    }
    if (leavesToMemory) this.keepApartFromEarlyTies(instruction);
    const at = demand.bankBase[bank] + point;
    demand.occupied[at] = demand.occupied[at + 1] = countBits(read | destroyed);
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
