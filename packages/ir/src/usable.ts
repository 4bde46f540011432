/** The registers that a function and its operands may use. */
import type { MachineFunction } from './function.js';
import { NONE, type Bank, type Operand } from './ids.js';
import { masksOf, type Mask } from './masks.js';
import type { Target } from './target.js';

export function usableRegisters(fn: MachineFunction, target: Target, bank: Bank): Mask {
  const masks = masksOf(target);
  return masks.allocatable[bank] & ~masks.inSet(fn.reserved, bank);
}

/** Where a value of so many units can be between instructions, by first units. */
export function usablePlaces(fn: MachineFunction, target: Target, bank: Bank, units: number): Mask {
  return masksOf(target).placesIn(usableRegisters(fn, target, bank), units);
}

/** The places that an operand's own constraints allow, whatever it is tied to or grouped with. */
export function operandMask(fn: MachineFunction, target: Target, operand: Operand): Mask {
  const masks = masksOf(target);
  const registerClass = fn.operandClass[operand];
  const { bank, units = 1 } = target.classes[registerClass];
  const fixed = fn.operandFixed[operand];
  const part = fn.operandPart[operand];
  const mask =
    (fixed === NONE ? masks.members[registerClass] : masks.of(fixed)) & usablePlaces(fn, target, bank, units);
  return part === NONE ? mask : mask & masks.withPart[bank][part];
}

/** Whether the operand only names a register that the allocator leaves alone, such as the stack pointer. */
export function namesReservedRegister(fn: MachineFunction, target: Target, operand: Operand): boolean {
  const fixed = fn.operandFixed[operand];
  if (fixed === NONE || fn.operandValue[operand] !== NONE) return false;
  const { bank, units = 1 } = target.classes[fn.operandClass[operand]];
  return !(usablePlaces(fn, target, bank, units) & masksOf(target).of(fixed));
}
