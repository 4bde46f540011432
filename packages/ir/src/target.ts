import type { Encoding } from './encoding.js';
import { NONE, type Bank, type Register, type RegisterClass } from './ids.js';

/** Up to 32 registers of one bank, one bit each, as a signed 32-bit integer. */
export type RegisterMask = number;

/**
 * Registers of any banks: one mask for each bank of the target. Where a bank has more than 32 registers, another such
 * row follows for each further 32. `registerSetOf` makes one, and `registersOf` reads it.
 */
export type RegisterSet = readonly RegisterMask[];

/** The most registers of a bank that one `RegisterMask` holds. Those of a larger bank go on in further masks. */
export const MAX_BANK_SIZE = 32;
export const MAX_BANK_REGISTERS = 1024;
export const MAX_BANKS = 256;
/** Where a `Register` says which 32 of its bank it is among: above the bank. */
const WORD_SHIFT = 13;

/** A named piece of a bank's registers, such as the low byte; or the names of its wide registers, or a piece of those. */
export interface RegisterPart {
  readonly name: string;
  readonly offset: number;
  readonly size: number;
  /** For a wide register or a piece of one, how many units that register has. By default 1. */
  readonly units?: number;
  /** Only an operand that asks for the part is named by it, and not every value of its size. */
  readonly onRequest?: boolean;
  /** The piece's name in each register of the bank, or null where that register lacks it or is not a first unit. */
  readonly names: readonly (string | null)[];
}

/** Registers that can stand in for each other between instructions: any of them can be moved, stored and reloaded. */
export interface BankInfo {
  readonly name: string;
  /** In order of preference. They are the units of wide values, and this is the order that groups follow. */
  readonly registers: readonly string[];
  /** A second name for each register, such as its name in the ABI. */
  readonly aliases?: readonly string[];
  /** The bytes that each register has, if known. No class may need more. */
  readonly size?: number;
  /** The registers that are not reserved. */
  readonly allocatable: RegisterMask;
  /** The same for each further 32 registers. */
  readonly moreAllocatable?: readonly RegisterMask[];
  readonly parts: readonly RegisterPart[];
  /** Whether two registers can be exchanged without a third, and without touching the flags. */
  readonly canSwap: boolean;
}

/** On an operand, a class limits the choice of register. On a value, it gives the bank and the width. */
export interface ClassInfo {
  readonly name: string;
  readonly bank: Bank;
  /** For a class of several units, the first unit of each place. */
  readonly members: RegisterMask;
  /** The same for each further 32 registers of the bank. */
  readonly moreMembers?: readonly RegisterMask[];
  /** How many consecutive registers a value takes: 1, which is the default, 2 or 4. The first is at a multiple of it. */
  readonly units?: number;
  /** Bytes that a move, store or reload carries. A narrower class of the bank reads the start of a wider one's slot. */
  readonly size: number;
  readonly alignment: number;
}

export interface Convention {
  readonly name: string;
  /** A function of this convention pays a save and a restore for each of these that it writes. */
  readonly calleeSaved: RegisterSet;
  /** What a call to such a function destroys. */
  readonly clobbers: RegisterSet;
}

/** Relative times of inserted code. */
export interface Costs {
  readonly load: number;
  readonly store: number;
  readonly move: number;
  /** One rematerialised instruction that reads no memory. */
  readonly rematerialize: number;
}

/** All that the allocator knows of a machine. It is plain data, so it survives JSON and `postMessage`. */
export interface Target {
  readonly name: string;
  readonly banks: readonly BankInfo[];
  readonly classes: readonly ClassInfo[];
  /** The first is the default. */
  readonly conventions: readonly Convention[];
  readonly costs: Costs;
  /** The first is the default. */
  readonly encodings?: readonly Encoding[];
}

export function registerAt(bank: Bank, bit: number): Register {
  return ((bit >> 5) << WORD_SHIFT) | (bank << 5) | (bit & 31);
}

export function bankOfRegister(register: Register): Bank {
  return register < 0 ? NONE : (register >> 5) & (MAX_BANKS - 1);
}

/** The register's place in its bank. */
export function bitOfRegister(register: Register): number {
  return ((register >> WORD_SHIFT) << 5) | (register & 31);
}

/** The register's bit in the mask that holds it: for the first 32 of a bank, the bank's own mask. */
export function maskOfRegister(register: Register): RegisterMask {
  return 1 << (register & 31);
}

export function registerName(target: Target, register: Register): string {
  return target.banks[bankOfRegister(register)].registers[bitOfRegister(register)];
}

/** Above every register of the target, to size an array that registers index. */
export function registerLimit({ banks }: Target): number {
  let limit = banks.length * MAX_BANK_SIZE;
  for (let bank = 0; bank < banks.length; bank++) {
    limit = Math.max(limit, registerAt(bank, banks[bank].registers.length - 1) + 1);
  }
  return limit;
}

/** How many registers a value of the class takes. */
export function unitsOf(target: Target, registerClass: RegisterClass): number {
  return target.classes[registerClass].units ?? 1;
}

/** The bytes of each of a bank's registers: as stated, or else as many as its classes need. */
export function unitSize({ banks, classes }: Target, bank: Bank): number {
  let needed = 1;
  for (const info of classes)
    if (info.bank === bank) needed = Math.max(needed, Math.ceil(info.size / (info.units ?? 1)));
  return banks[bank].size ?? needed;
}
