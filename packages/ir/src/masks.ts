import type { MachineFunction } from './function.js';
import { NONE, type Bank, type Operand } from './ids.js';
import { maskOfRegister, type RegisterMask, type Target } from './target.js';

export function countBits(mask: RegisterMask): number {
  const pairs = mask - ((mask >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The most preferred register of a mask; `NONE` for an empty one. */
export function lowestBit(mask: RegisterMask): number {
  return 31 - Math.clz32(mask & -mask);
}

export function usableRegisters(fn: MachineFunction, target: Target, bank: Bank): RegisterMask {
  return target.banks[bank].allocatable & ~fn.reserved[bank];
}

/** The registers that an operand's own constraints allow, whatever it is tied to. */
export function operandMask(fn: MachineFunction, target: Target, operand: Operand): RegisterMask {
  const { bank, members } = target.classes[fn.operandClass[operand]];
  const fixed = fn.operandFixed[operand];
  let mask = (fixed === NONE ? members : maskOfRegister(fixed)) & usableRegisters(fn, target, bank);
  const part = fn.operandPart[operand];
  if (part !== NONE) {
    const { names } = target.banks[bank].parts[part];
    for (let bit = 0; bit < names.length; bit++) if (names[bit] === null) mask &= ~(1 << bit);
  }
  return mask;
}
