/**
 * Sets of one bank's registers, as the passes compute with them.
 *
 * A `Mask` is a 32-bit integer on a target whose banks all fit one, and a bigint on any other. `&`, `|`, `^`, `~`,
 * unary `-`, `===` between masks, and truthiness mean the same for both, so one source serves both and small banks keep
 * their machine words. TypeScript has no type for "either, but never mixed", so a mask is typed as a number. Hence the
 * rule: no literal ever meets a mask. Make masks with the target's `Masks`, write `!mask` for `mask === 0`, and never
 * keep one in an `Int32Array`. Tests on large banks catch a breach, since mixing the two throws.
 */
import { copyOfInts, ints } from '@spillway/arrays';
import type { Bank, Register } from './ids.js';
import { rowCount, wordsOf } from './register-sets.js';
import { bitOfRegister, MAX_BANK_REGISTERS, type RegisterMask, type RegisterSet, type Target } from './target.js';

export type Mask = number;

export interface MaskArray {
  [index: number]: Mask;
  readonly length: number;
  fill(mask: Mask): this;
}

const asMask = (bits: bigint): Mask => bits as unknown as Mask;

function countWideBits(mask: bigint): number {
  let count = 0;
  for (let rest = BigInt.asUintN(MAX_BANK_REGISTERS, mask); rest; rest >>= 32n) {
    count += countBits(Number(BigInt.asIntN(32, rest)));
  }
  return count;
}

function lowestWideBit(mask: bigint): number {
  // A power of two below 2 ** 1024 is exact as a double.
  return mask ? Math.round(Math.log2(Number(mask & -mask))) : -1;
}

export function countBits(mask: Mask): number {
  if (typeof mask === 'bigint') return countWideBits(mask);
  const pairs = mask - ((mask >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The most preferred register of a mask; `NONE` for an empty one. */
export function lowestBit(mask: Mask): number {
  return typeof mask === 'bigint' ? lowestWideBit(mask) : 31 - Math.clz32(mask & -mask);
}

/** Empty if the mask has at most one register. */
export function withoutLowest(mask: Mask): Mask {
  return mask ^ (mask & -mask);
}

/** Makes one target's masks. A *place* is where a value of some units can be, and goes by its first unit. */
export abstract class Masks {
  abstract readonly none: Mask;
  abstract readonly all: Mask;
  /** The most registers that a mask holds: 32, or the largest bank rounded up to a multiple of that. */
  readonly capacity: number;
  /** By bank. */
  readonly allocatable: readonly Mask[];
  /** By class. */
  readonly members: readonly Mask[];
  /** By bank and part, the registers that have the part. */
  readonly withPart: readonly (readonly Mask[])[];
  /** By a number of units, the bits that are multiples of it. */
  private readonly aligned: readonly Mask[];

  constructor(protected readonly target: Target) {
    const { banks, classes } = target;
    const rows = rowCount(target);
    const where = (names: readonly (string | null)[]): Mask =>
      names.reduce((mask, name, bit) => (name === null ? mask & ~this.bit(bit) : mask), ~this.fromWords([0]));
    this.capacity = 32 * rows;
    this.allocatable = banks.map((bank) => this.fromWords([bank.allocatable, ...(bank.moreAllocatable ?? [])]));
    this.members = classes.map((info) => this.fromWords([info.members, ...(info.moreMembers ?? [])]));
    this.withPart = banks.map(({ parts }) => parts.map(({ names }) => where(names)));
    this.aligned = [0, -1, 0x55555555, 0, 0x11111111].map((word) => this.fromWords(new Array(rows).fill(word)));
  }

  abstract bit(bit: number): Mask;
  abstract of(register: Register): Mask;
  /** All the units of the place that begins at `bit`. */
  abstract span(bit: number, units: number): Mask;
  /** Moves each register so many places later in the bank, or earlier if `distance` is negative. */
  abstract shift(mask: Mask, distance: number): Mask;
  abstract inSet(set: RegisterSet, bank: Bank): Mask;
  /** Of empty masks. */
  abstract array(length: number): MaskArray;
  abstract copy(array: MaskArray): MaskArray;
  protected abstract fromWords(words: readonly RegisterMask[]): Mask;

  /** The places that lie wholly within the registers. */
  placesIn(registers: Mask, units: number): Mask {
    if (units === 1) return registers;
    const pairs = registers & this.shift(registers, -1);
    return (units === 2 ? pairs : pairs & this.shift(pairs, -2)) & this.aligned[units];
  }

  /** All the units of the places. */
  unitsIn(places: Mask, units: number): Mask {
    if (units === 1) return places;
    const pairs = places | this.shift(places, 1);
    return units === 2 ? pairs : pairs | this.shift(pairs, 2);
  }
}

class WordMasks extends Masks {
  readonly none: Mask = 0;
  readonly all: Mask = -1;

  bit(bit: number): Mask {
    return 1 << bit;
  }

  of(register: Register): Mask {
    return 1 << register;
  }

  span(bit: number, units: number): Mask {
    return ((1 << units) - 1) << bit;
  }

  shift(mask: Mask, distance: number): Mask {
    if (Math.abs(distance) > 31) return 0;
    return distance < 0 ? (mask >>> -distance) | 0 : mask << distance;
  }

  inSet(set: RegisterSet, bank: Bank): Mask {
    return set[bank];
  }

  array(length: number): MaskArray {
    return ints(length);
  }

  copy(array: MaskArray): MaskArray {
    return copyOfInts(array as Int32Array);
  }

  protected fromWords(words: readonly RegisterMask[]): Mask {
    return words[0] | 0;
  }
}

class BigintMasks extends Masks {
  readonly none: Mask = asMask(0n);
  readonly all: Mask = asMask(-1n);

  bit(bit: number): Mask {
    return asMask(1n << BigInt(bit));
  }

  of(register: Register): Mask {
    return this.bit(bitOfRegister(register));
  }

  span(bit: number, units: number): Mask {
    return asMask(BigInt((1 << units) - 1) << BigInt(bit));
  }

  shift(mask: Mask, distance: number): Mask {
    return asMask(BigInt(mask) << BigInt(distance));
  }

  inSet(set: RegisterSet, bank: Bank): Mask {
    return this.fromWords(wordsOf(this.target, set, bank));
  }

  array(length: number): MaskArray {
    return new Array<Mask>(length).fill(this.none);
  }

  copy(array: MaskArray): MaskArray {
    return (array as Mask[]).slice();
  }

  protected fromWords(words: readonly RegisterMask[]): Mask {
    return asMask(words.reduceRight((mask, word) => (mask << 32n) | BigInt(word >>> 0), 0n));
  }
}

const known = new WeakMap<Target, Masks>();
let latest: { readonly target: Target; readonly masks: Masks } | undefined;

function findMasks(target: Target): Masks {
  const masks = known.get(target) ?? (rowCount(target) > 1 ? new BigintMasks(target) : new WordMasks(target));
  known.set(target, masks);
  latest = { target, masks };
  return masks;
}

/** Costs one comparison while the target stays the same. */
export function masksOf(target: Target): Masks {
  return latest?.target === target ? latest.masks : findMasks(target);
}
