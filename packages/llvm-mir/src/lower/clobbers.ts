import { bankOfRegister, maskOfRegister, NONE, type Register, type RegisterSet } from '@spillway/ir';
import { matches } from '../machine/pattern.js';
import type { Listing } from '../parse/listing.js';

/** Interns the sets of registers that a function's instructions destroy. */
export class Clobbers {
  readonly sets: RegisterSet[] = [];
  private readonly ids = new Map<string, number>();
  private readonly maskSets: number[];

  /** `widestValue` is in bytes, for each bank. */
  constructor(
    private readonly listing: Listing,
    private readonly widestValue: readonly number[],
  ) {
    this.maskSets = listing.masks.map((mask) => this.intern(this.destroyedBy(mask)));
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

  private destroyedBy(maskName: string): RegisterSet {
    const { table, llvm } = this.listing.machine;
    const mask = llvm.masks.find(({ match }) => matches(match, maskName));
    const convention = table.conventions.find(({ name }) => name === mask?.convention);
    // To expect the loss of every register is right for any mask, so it serves for those that the target does not know.
    return table.banks.map(({ name, allocatable }, bank) => {
      const isTooWide = mask?.bank === name && this.widestValue[bank] > (mask.preservedBytes ?? Infinity);
      return convention && !isTooWide ? convention.clobbers[bank] : allocatable;
    });
  }
}
