/**
 * Finds registers for one instruction's operands in one bank, with nothing else live. Validation uses it to prove that
 * the constraints can be met; the spiller sizes the instruction by it; the colourer falls back on it.
 */
import { InstructionFlag, OperandFlag, type MachineFunction } from './function.js';
import { NONE, type Bank, type Instruction, type Operand } from './ids.js';
import { countBits, masksOf, type Mask } from './masks.js';
import { slotCovers } from './memory-access.js';
import { clusterItems } from './operand-clusters.js';
import { EXCLUSIVE, Search, type Item } from './operand-search.js';
import { registerAt, unitsOf, type Target } from './target.js';
import { namesReservedRegister, operandMask, usablePlaces } from './usable.js';

/** Whether a use can do without a register of its own: it takes a slot, or whichever register holds its value. */
export function acceptsAnyLocation(fn: MachineFunction, target: Target, operand: Operand): boolean {
  if ((fn.operandFlags[operand] & (OperandFlag.Def | OperandFlag.Memory)) !== OperandFlag.Memory) return false;
  const { bank, units = 1 } = target.classes[fn.operandClass[operand]];
  return (
    fn.operandTie[operand] === NONE &&
    fn.operandValue[operand] !== NONE &&
    slotCovers(fn, target, operand) &&
    operandMask(fn, target, operand) === usablePlaces(fn, target, bank, units)
  );
}

/** Whether a late use takes its value wherever that outlasts the instruction. */
export function isFreeLateUse(fn: MachineFunction, target: Target, operand: Operand): boolean {
  return (fn.operandFlags[operand] & OperandFlag.Late) !== 0 && acceptsAnyLocation(fn, target, operand);
}

/** Whether a definition can go to memory, along with the use that is tied to it. */
function canBeDefinedInMemory(fn: MachineFunction, target: Target, operand: Operand): boolean {
  const tie = fn.operandTie[operand];
  const takesSlot = (each: Operand): boolean => fn.operandValue[each] !== NONE && slotCovers(fn, target, each);
  return tie === NONE
    ? (fn.operandFlags[operand] & OperandFlag.Def) !== 0 && takesSlot(operand)
    : takesSlot(operand) &&
        takesSlot(tie) &&
        !((fn.operandFlags[operand] | fn.operandFlags[tie]) & OperandFlag.Commutable);
}

/** A tied pair is one item, that of its definition. A late use keeps definitions out, as if it wrote its value again. */
function itemOf(fn: MachineFunction, target: Target, operand: Operand, clobbered: Mask): Item | undefined {
  const flags = fn.operandFlags[operand];
  const tie = fn.operandTie[operand];
  const writes = (flags & OperandFlag.Def) !== 0;
  if (!writes && tie !== NONE) return undefined;
  if (flags & OperandFlag.Stack || isFreeLateUse(fn, target, operand) || namesReservedRegister(fn, target, operand))
    return undefined;
  let mask = operandMask(fn, target, operand);
  if (tie !== NONE) mask &= operandMask(fn, target, tie);
  const use = writes ? tie : operand;
  const reads = flags & OperandFlag.EarlyClobber ? EXCLUSIVE : use === NONE ? NONE : fn.operandValue[use];
  const units = unitsOf(target, fn.operandClass[operand]);
  const isLate = (flags & OperandFlag.Late) !== 0;
  if (isLate) mask &= masksOf(target).placesIn(~clobbered, units);
  return { operand, units, mask, reads, writes: writes || isLate, anchor: undefined, distance: 0, bit: NONE };
}

function attempt(
  fn: MachineFunction,
  target: Target,
  instruction: Instruction,
  bank: Bank,
  registers: Int32Array,
  inMemory: (operand: Operand) => boolean,
): boolean {
  const masks = masksOf(target);
  const clobbers = fn.instructionClobbers[instruction];
  const clobbered = clobbers === NONE ? masks.none : masks.inSet(fn.clobberSets[clobbers], bank);
  const items: Item[] = [];
  let isSimple = true;
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    if (target.classes[fn.operandClass[operand]].bank !== bank) continue;
    registers[operand] = NONE;
    const item = inMemory(operand) ? undefined : itemOf(fn, target, operand, clobbered);
    if (item) items.push(item);
    if ((item && item.units > 1) || (fn.operandFollows?.[operand] ?? NONE) !== NONE) isSimple = false;
  }
  items.sort((a, b) => countBits(a.mask) - countBits(b.mask) || Number(b.writes) - Number(a.writes));
  const ordered = isSimple ? items : clusterItems(fn, masks, items);
  if (!ordered || !new Search(masks, ordered, clobbered).place(0, masks.none, masks.none)) return false;
  for (const { operand, bit } of items) {
    registers[operand] = registerAt(bank, bit);
    if (fn.operandTie[operand] !== NONE) registers[fn.operandTie[operand]] = registers[operand];
  }
  return true;
}

/** The use that the instruction's one memory operand is kept for, or `NONE`. */
export function preferredMemoryUse(fn: MachineFunction, target: Target, instruction: Instruction): Operand {
  for (let operand = fn.operandStart[instruction + 1] - 1; operand >= fn.operandStart[instruction]; operand--) {
    if (!(fn.operandFlags[operand] & OperandFlag.Late) && acceptsAnyLocation(fn, target, operand)) return operand;
  }
  return NONE;
}

/**
 * Writes a register into `registers[operand]` for each of the instruction's operands in the bank, or `NONE` for one
 * that is left to memory or names a reserved register. Returns false if it finds no assignment. Undefined uses conflict with nothing.
 */
export function assignOperands(
  fn: MachineFunction,
  target: Target,
  instruction: Instruction,
  bank: Bank,
  registers: Int32Array,
): boolean {
  if (fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands) {
    const isMemoryUse = (operand: Operand): boolean => acceptsAnyLocation(fn, target, operand);
    if (attempt(fn, target, instruction, bank, registers, isMemoryUse)) return true;
    // A definition in memory is reloaded just after its instruction.
    if (fn.instructionFlags[instruction] & (InstructionFlag.Terminator | InstructionFlag.Rematerializable))
      return false;
    return attempt(
      fn,
      target,
      instruction,
      bank,
      registers,
      (operand) => isMemoryUse(operand) || canBeDefinedInMemory(fn, target, operand),
    );
  }
  if (attempt(fn, target, instruction, bank, registers, () => false)) return true;
  const memoryUse = preferredMemoryUse(fn, target, instruction);
  return memoryUse !== NONE && attempt(fn, target, instruction, bank, registers, (operand) => operand === memoryUse);
}
