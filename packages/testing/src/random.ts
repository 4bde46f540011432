/** Scrambles two 32-bit integers into one. */
export function mix(a: number, b: number): number {
  let hash = Math.imul(a ^ Math.imul(b + 1, 0x9e3779b1), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** A seeded stream that is the same on every machine. Streams with one seed and different purposes are unrelated. */
export class Random {
  private readonly key: number;
  private drawn = 0;

  constructor(seed: number, purpose: number) {
    this.key = mix(mix(purpose, seed), Math.floor(seed / 2 ** 32));
  }

  fraction(): number {
    return mix(mix(this.key, this.drawn++), this.key) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  /** Both ends included. */
  between(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Keeps each bit of the mask with the given probability. */
  subset(mask: number, probability: number): number {
    let kept = 0;
    for (let rest = mask; rest !== 0; rest &= rest - 1) if (this.chance(probability)) kept |= rest & -rest;
    return kept;
  }

  /** Keeps each item with the given probability. */
  some<Item>(items: readonly Item[], probability: number): Item[] {
    return items.filter(() => this.chance(probability));
  }
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
