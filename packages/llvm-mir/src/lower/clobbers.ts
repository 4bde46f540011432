import { bankOfRegister, maskOfRegister, NONE, type Register, type RegisterSet } from '@spillway/ir';
import type { Listing } from '../listing.js';

/** Interns the sets of registers that a function's instructions destroy. */
export class Clobbers {
  readonly sets: RegisterSet[] = [];
  private readonly ids = new Map<string, number>();
  private readonly maskSets: number[];

  /** `widestValue` is in bytes, for each bank. */
  constructor(
    listing: Listing,
    private readonly widestValue: readonly number[],
  ) {
    this.maskSets = listing.masks.map((mask) => this.intern(mask(widestValue)));
  }

  withMask(set: number, mask: number): number {
    const added = this.maskSets[mask];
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
