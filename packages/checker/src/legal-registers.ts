/** Whether a value may be in a register. It reads the target's own words, and none of the passes' masks. */
import {
  bankOfRegister,
  bitOfRegister,
  maskOfRegister,
  NONE,
  registerName,
  type ClassInfo,
  type Operand,
  type Register,
  type RegisterMask,
} from '@spillway/ir';
import type { Subject } from './subject.js';

function isAmong(register: Register, first: RegisterMask, more: readonly RegisterMask[] | undefined): boolean {
  const row = bitOfRegister(register) >> 5;
  return ((row === 0 ? first : (more?.[row - 1] ?? 0)) & maskOfRegister(register)) !== 0;
}

export function isMember(register: Register, { members, moreMembers }: ClassInfo): boolean {
  return isAmong(register, members, moreMembers);
}

function unitFault({ fn, target }: Subject, register: Register, bank: number): string | undefined {
  const bit = bitOfRegister(register);
  const info = target.banks[bankOfRegister(register)];
  const name = info?.registers[bit];
  if (name === undefined) return `register ${register} does not exist`;
  if (bankOfRegister(register) !== bank) return `${name} is not in bank ${target.banks[bank].name}`;
  const isReserved = fn.reserved[(bit >> 5) * target.banks.length + bank] & maskOfRegister(register);
  return isReserved || !isAmong(register, info.allocatable, info.moreAllocatable) ? `${name} is reserved` : undefined;
}

/** Why the function may not keep a value with the bank and units of this class there, if it may not. */
export function registerFault(subject: Subject, first: Register, { bank, units = 1 }: ClassInfo): string | undefined {
  let fault = unitFault(subject, first, bank);
  if (fault === undefined && units > 1 && bitOfRegister(first) % units !== 0) {
    return `${registerName(subject.target, first)} cannot be the first of ${units} units`;
  }
  for (let unit = 1; unit < units; unit++) fault ??= unitFault(subject, first + unit, bank);
  return fault;
}

export function partFault({ fn, target }: Subject, operand: Operand, register: Register): string | undefined {
  if (fn.operandPart[operand] === NONE) return undefined;
  const part = target.banks[bankOfRegister(register)].parts[fn.operandPart[operand]];
  return part.names[bitOfRegister(register)] ? undefined : `${registerName(target, register)} has no part ${part.name}`;
}
