/** Checks the widths and sizes of a target that may have been written by hand, once for each target. */
import { InputError } from '../errors.js';
import { classMembers } from '../register-sets.js';
import {
  bitOfRegister,
  MAX_BANK_REGISTERS,
  MAX_BANK_SIZE,
  MAX_BANKS,
  registerName,
  type BankInfo,
  type Target,
} from '../target.js';

const checked = new WeakSet<Target>();

function bankFault({ registers, moreAllocatable }: BankInfo): string | undefined {
  if (registers.length > MAX_BANK_REGISTERS)
    return `it has ${registers.length} registers, and the limit is ${MAX_BANK_REGISTERS}`;
  if (registers.length <= MAX_BANK_SIZE || moreAllocatable) return undefined;
  return `it has more than ${MAX_BANK_SIZE} registers, so it needs moreAllocatable`;
}

function classFault(target: Target, registerClass: number): string | undefined {
  const { bank, size, units = 1 } = target.classes[registerClass];
  if (units !== 1 && units !== 2 && units !== 4) return `it has ${units} units, but can have 1, 2 or 4`;
  if (!target.banks[bank]) return `there is no bank ${bank}`;
  const room = units * (target.banks[bank].size ?? Infinity);
  if (size > room) return `it has ${size} bytes, but its registers hold ${room}`;
  const stray = classMembers(target, registerClass).find((member) => bitOfRegister(member) % units !== 0);
  return stray === undefined ? undefined : `${registerName(target, stray)} cannot be the first of ${units} units`;
}

export function checkTarget(target: Target): void {
  if (checked.has(target)) return;
  const check = (place: string, fault: string | undefined): void => {
    if (fault) throw new InputError(`target ${target.name}, ${place}: ${fault}`);
  };
  check('banks', target.banks.length > MAX_BANKS ? `there can be at most ${MAX_BANKS}` : undefined);
  for (const bank of target.banks) check(`bank ${bank.name}`, bankFault(bank));
  target.classes.forEach(({ name }, registerClass) => check(`class ${name}`, classFault(target, registerClass)));
  checked.add(target);
}
