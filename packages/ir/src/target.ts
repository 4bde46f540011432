import type { Bank, Register } from './ids.js';

/** Registers of one bank, one bit each, as a signed 32-bit integer. */
export type RegisterMask = number;

/** Registers of any banks: one mask for each bank of the target. */
export type RegisterSet = readonly RegisterMask[];

export const MAX_BANK_SIZE = 32;

/** A named piece of a bank's registers, such as the low byte. */
export interface RegisterPart {
  readonly name: string;
  readonly offset: number;
  readonly size: number;
  /** The piece's name in each register of the bank, or null where that register lacks it. */
  readonly names: readonly (string | null)[];
}

/** Registers that can stand in for each other between instructions: any of them can be moved, stored and reloaded. */
export interface BankInfo {
  readonly name: string;
  /** In order of preference. */
  readonly registers: readonly string[];
  /** The registers that are not reserved. */
  readonly allocatable: RegisterMask;
  readonly parts: readonly RegisterPart[];
  /** Whether two registers can be exchanged without a third, and without touching the flags. */
  readonly canSwap: boolean;
}

/** On an operand, a class limits the choice of register. On a value, it gives the bank and the width. */
export interface ClassInfo {
  readonly name: string;
  readonly bank: Bank;
  readonly members: RegisterMask;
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

/** Relative prices of inserted code. */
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
}

export function registerAt(bank: Bank, bit: number): Register {
  return bank * MAX_BANK_SIZE + bit;
}

export function bankOfRegister(register: Register): Bank {
  return register >> 5;
}

export function maskOfRegister(register: Register): RegisterMask {
  return 1 << (register & 31);
}

export function registerName(target: Target, register: Register): string {
  return target.banks[bankOfRegister(register)].registers[register & 31];
}
