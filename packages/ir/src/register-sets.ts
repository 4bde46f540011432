/** Between lists of registers and the 32-bit masks of public data, for banks of any size. */
import type { Bank, Register, RegisterClass } from './ids.js';
import {
  bankOfRegister,
  bitOfRegister,
  maskOfRegister,
  registerAt,
  type RegisterMask,
  type RegisterSet,
  type Target,
} from './target.js';

type Banks = Pick<Target, 'banks'>;

/** How many masks the largest bank needs. */
export function rowCount({ banks }: Banks): number {
  return banks.reduce((rows, { registers }) => Math.max(rows, Math.ceil(registers.length / 32)), 1);
}

/** One bank's masks in a set, the first 32 registers first. */
export function wordsOf({ banks }: Banks, set: RegisterSet, bank: Bank): RegisterMask[] {
  const length = Math.ceil(banks[bank].registers.length / 32);
  return Array.from({ length }, (_, row) => set[row * banks.length + bank] ?? 0);
}

export function registerSetOf(target: Banks, registers: Iterable<Register>): RegisterSet {
  const { length } = target.banks;
  const set = new Array<RegisterMask>(length * rowCount(target)).fill(0);
  for (const register of registers) {
    set[(bitOfRegister(register) >> 5) * length + bankOfRegister(register)] |= maskOfRegister(register);
  }
  return set;
}

function registersIn({ banks }: Banks, bank: Bank, words: readonly RegisterMask[]): Register[] {
  return banks[bank].registers.flatMap((_, bit) => (words[bit >> 5] & (1 << bit) ? [registerAt(bank, bit)] : []));
}

/** Bank by bank, in each bank's order. */
export function registersOf(target: Banks, set: RegisterSet): Register[] {
  const { banks } = target;
  const registers: Register[] = [];
  for (let bank = 0; bank < banks.length; bank++) {
    for (let bit = 0; bit < banks[bank].registers.length; bit++) {
      if (set[(bit >> 5) * banks.length + bank] & (1 << bit)) registers.push(registerAt(bank, bit));
    }
  }
  return registers;
}

/** The registers of a bank that the target does not reserve. */
export function allocatableRegisters(target: Banks, bank: Bank): Register[] {
  const { allocatable, moreAllocatable = [] } = target.banks[bank];
  return registersIn(target, bank, [allocatable, ...moreAllocatable]);
}

/** The registers of a class, reserved or not. For a class of several units, the first unit of each place. */
export function classMembers(target: Target, registerClass: RegisterClass): Register[] {
  const { bank, members, moreMembers = [] } = target.classes[registerClass];
  return registersIn(target, bank, [members, ...moreMembers]);
}

/** The registers that a value of so many units takes from `first`. Being aligned, they have consecutive numbers. */
export function unitsFrom(first: Register, units: number): Register[] {
  return Array.from({ length: units }, (_, unit) => first + unit);
}
