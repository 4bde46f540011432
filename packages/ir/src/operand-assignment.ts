/**
 * Finds registers for one instruction's operands in one bank, with nothing else live. Validation uses it to prove that
 * the constraints can be met; the spiller sizes the instruction by it; the colourer falls back on it.
 *
 * A tied pair is one item. The search takes the most constrained item first and tries first the registers that are
 * already lost to values living through the instruction, so the result tends to leave them the most room. Registers
 * that no remaining item can tell apart are tried once. Exponential at worst (the problem holds list colouring), hence
 * the step limit; linear in items times registers when nothing has to be undone.
 */
import { InstructionFlag, OperandFlag, type MachineFunction } from './function.js';
import { NONE, type Bank, type Instruction, type Operand } from './ids.js';
import { countBits, lowestBit, operandMask, usableRegisters } from './masks.js';
import { slotCovers } from './memory-access.js';
import { registerAt, type RegisterMask, type Target } from './target.js';

const STEP_LIMIT = 50_000;
/** Stands for the value in a register that no other use may share. */
const EXCLUSIVE = -2;

interface Item {
  readonly operand: Operand;
  readonly mask: RegisterMask;
  /** The value that the register holds while uses are read, `EXCLUSIVE`, or `NONE` if it is free then. */
  readonly reads: number;
  readonly writes: boolean;
  bit: number;
}

class Search {
  private steps = 0;

  constructor(
    private readonly items: readonly Item[],
    private readonly clobbered: RegisterMask,
  ) {}

  place(index: number, read: RegisterMask, written: RegisterMask): boolean {
    if (index === this.items.length) return true;
    if (++this.steps > STEP_LIMIT) return false;
    const item = this.items[index];
    let shared = 0;
    if (item.reads >= 0) {
      for (let other = 0; other < index; other++) {
        if (this.items[other].reads === item.reads) shared |= 1 << this.items[other].bit;
      }
    }
    let open = item.mask & ~(item.writes ? written : 0) & ~(item.reads === NONE ? 0 : read & ~shared);
    while (open !== 0) {
      item.bit = lowestBit(open & shared || open & (read | written) || open & this.clobbered || open);
      const chosen = 1 << item.bit;
      const nowRead = item.reads === NONE ? read : read | chosen;
      if (this.place(index + 1, nowRead, item.writes ? written | chosen : written)) return true;
      open &= ~(chosen & (read | written) ? chosen : this.alike(chosen, index + 1) & ~(read | written));
    }
    return false;
  }

  private alike(chosen: RegisterMask, from: number): RegisterMask {
    let alike = -1;
    for (let index = from; index < this.items.length; index++) {
      const { mask } = this.items[index];
      alike &= mask & chosen ? mask : ~mask;
    }
    return alike;
  }
}

/** Whether a use can do without a register of its own: it takes a slot, or whichever register holds its value. */
export function acceptsAnyLocation(fn: MachineFunction, target: Target, operand: Operand): boolean {
  return (
    (fn.operandFlags[operand] & (OperandFlag.Def | OperandFlag.Memory)) === OperandFlag.Memory &&
    fn.operandTie[operand] === NONE &&
    fn.operandValue[operand] !== NONE &&
    slotCovers(fn, target, operand) &&
    operandMask(fn, target, operand) === usableRegisters(fn, target, target.classes[fn.operandClass[operand]].bank)
  );
}

function itemOf(fn: MachineFunction, target: Target, operand: Operand): Item | undefined {
  const flags = fn.operandFlags[operand];
  const tie = fn.operandTie[operand];
  const mask = operandMask(fn, target, operand);
  if ((flags & OperandFlag.Def) === 0) {
    return tie === NONE ? { operand, mask, reads: fn.operandValue[operand], writes: false, bit: NONE } : undefined;
  }
  const reads = flags & OperandFlag.EarlyClobber ? EXCLUSIVE : tie === NONE ? NONE : fn.operandValue[tie];
  return { operand, mask: tie === NONE ? mask : mask & operandMask(fn, target, tie), reads, writes: true, bit: NONE };
}

function attempt(
  fn: MachineFunction,
  target: Target,
  instruction: Instruction,
  bank: Bank,
  registers: Int32Array,
  inMemory: (operand: Operand) => boolean,
): boolean {
  const items: Item[] = [];
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    if (target.classes[fn.operandClass[operand]].bank !== bank) continue;
    registers[operand] = NONE;
    const item = inMemory(operand) ? undefined : itemOf(fn, target, operand);
    if (item) items.push(item);
  }
  items.sort((a, b) => countBits(a.mask) - countBits(b.mask) || Number(b.writes) - Number(a.writes));
  const clobbers = fn.instructionClobbers[instruction];
  if (!new Search(items, clobbers === NONE ? 0 : fn.clobberSets[clobbers][bank]).place(0, 0, 0)) return false;
  for (const { operand, bit } of items) {
    registers[operand] = registerAt(bank, bit);
    if (fn.operandTie[operand] !== NONE) registers[fn.operandTie[operand]] = registers[operand];
  }
  return true;
}

/** The use that the instruction's one memory operand is kept for, or `NONE`. */
export function preferredMemoryUse(fn: MachineFunction, target: Target, instruction: Instruction): Operand {
  for (let operand = fn.operandStart[instruction + 1] - 1; operand >= fn.operandStart[instruction]; operand--) {
    if (acceptsAnyLocation(fn, target, operand)) return operand;
  }
  return NONE;
}

/**
 * Writes a register into `registers[operand]` for each of the instruction's operands in the bank, or `NONE` for a use
 * that is left to memory. Returns false if it finds no assignment. Undefined uses conflict with nothing.
 */
export function assignOperands(
  fn: MachineFunction,
  target: Target,
  instruction: Instruction,
  bank: Bank,
  registers: Int32Array,
): boolean {
  if (fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands) {
    return attempt(fn, target, instruction, bank, registers, (operand) => acceptsAnyLocation(fn, target, operand));
  }
  if (attempt(fn, target, instruction, bank, registers, () => false)) return true;
  const memoryUse = preferredMemoryUse(fn, target, instruction);
  return memoryUse !== NONE && attempt(fn, target, instruction, bank, registers, (operand) => operand === memoryUse);
}
