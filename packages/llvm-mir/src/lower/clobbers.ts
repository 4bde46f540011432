import { bankOfRegister, maskOfRegister, NONE, type Register, type RegisterSet } from '@spillway/ir';
import type { Listing } from '../listing.js';

/** A mask's set, and another for the lines that no value crosses that is too wide for the registers that it keeps. */
interface MaskSets {
  readonly usual: number;
  readonly narrow: number;
  readonly isCrossed: Uint8Array | undefined;
}

/** Interns the sets of registers that a function's instructions destroy. */
export class Clobbers {
  readonly sets: RegisterSet[] = [];
  private readonly ids = new Map<string, number>();
  private readonly maskSets: MaskSets[];

  /** `widestValue` is in bytes, for each bank. `linesCrossed` takes such limits, and asks about the values beyond them. */
  constructor(
    private readonly listing: Listing,
    private readonly widestValue: readonly number[],
    linesCrossed: (limits: readonly number[]) => Uint8Array,
  ) {
    this.maskSets = listing.masks.map((mask) => {
      const usual = this.intern(mask(widestValue));
      const least = mask(widestValue.map(() => 0));
      if (least.join() === this.sets[usual].join()) return { usual, narrow: usual, isCrossed: undefined };
      const limits = widestValue.map((size, bank) => {
        while (size > 0 && mask(widestValue.with(bank, size))[bank] !== least[bank]) size >>= 1;
        return size;
      });
      return { usual, narrow: this.intern(least), isCrossed: linesCrossed(limits) };
    });
  }

  withMask(set: number, line: number): number {
    const { usual, narrow, isCrossed } = this.maskSets[this.listing.lines.mask[line]];
    const added = isCrossed?.[line] ? usual : narrow;
    return set === NONE ? added : this.intern(this.sets[set].map((own, bank) => own | this.sets[added][bank]));
  }

  withRegister(set: number, register: Register): number {
    const bank = bankOfRegister(register);
    if (set !== NONE && this.sets[set][bank] & maskOfRegister(register)) return set;
    const larger = set === NONE ? this.widestValue.map(() => 0) : [...this.sets[set]];
    larger[bank] |= maskOfRegister(register);
    return this.intern(larger);
  }

  private intern(set: RegisterSet): number {
    const key = set.join();
    const id = this.ids.get(key) ?? this.sets.push(set) - 1;
    this.ids.set(key, id);
    return id;
  }
}
