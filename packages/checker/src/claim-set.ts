import { ints } from '@spillway/arrays';

const FIELDS = 4;

/** The claims already taken up. Each position keeps its first claim in place; the others go to a hash table. */
export class ClaimSet {
  private readonly first: Int32Array;
  private table = ints(16 * FIELDS);
  private count = 0;

  constructor(positions: number) {
    this.first = ints(positions * 3);
  }

  /** Returns false if the claim, or the same for more bytes, is there already. `width` is positive. */
  add(position: number, value: number, location: number, width: number): boolean {
    const { first } = this;
    const at = position * 3;
    if (first[at + 2] !== 0 && (first[at] !== value || first[at + 1] !== location)) {
      if (this.count * 2 * FIELDS >= this.table.length) this.grow();
      return this.insert(position, value, location, width);
    }
    if (first[at + 2] >= width) return false;
    first[at] = value;
    first[at + 1] = location;
    first[at + 2] = width;
    return true;
  }

  private insert(position: number, value: number, location: number, width: number): boolean {
    const { table } = this;
    const hash = Math.imul(Math.imul(Math.imul(position, 0x2c1b3c6d) ^ value, 0x297a2d39) ^ location, 0x9e3779b1);
    let at = ((hash ^ (hash >>> 15)) * FIELDS) & (table.length - 1);
    while (table[at + 3] !== 0 && (table[at] !== position || table[at + 1] !== value || table[at + 2] !== location)) {
      at = (at + FIELDS) & (table.length - 1);
    }
    if (table[at + 3] >= width) return false;
    if (table[at + 3] === 0) this.count++;
    table[at] = position;
    table[at + 1] = value;
    table[at + 2] = location;
    table[at + 3] = width;
    return true;
  }

  private grow(): void {
    const old = this.table;
    this.table = ints(old.length * 4);
    this.count = 0;
    for (let at = 0; at < old.length; at += FIELDS) {
      if (old[at + 3] !== 0) this.insert(old[at], old[at + 1], old[at + 2], old[at + 3]);
    }
  }
}
