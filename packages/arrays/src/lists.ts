import { bytes, floats, ints } from './memory.js';

export function copyOfBytes(source: Uint8Array): Uint8Array {
  const copy = bytes(source.length);
  copy.set(source);
  return copy;
}

export function copyOfFloats(source: Float64Array): Float64Array {
  const copy = floats(source.length);
  copy.set(source);
  return copy;
}

export function copyOfInts(source: Int32Array): Int32Array {
  const copy = ints(source.length);
  copy.set(source);
  return copy;
}

/** A list of integers that grows at its end. `items` may be longer than the list, and moves when it grows. */
export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity = 16) {
    this.items = ints(Math.max(capacity, 4));
  }

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  pop(): number {
    return this.items[--this.length];
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(): void {
    const larger = ints(this.length * 2);
    larger.set(this.items);
    this.items = larger;
  }
}

/** Indices grouped by key, in rising order: those of key `k` are `members[start[k]]` up to `members[start[k + 1]]`. */
export interface Groups {
  readonly start: Int32Array;
  readonly members: Int32Array;
}

/** Counting sort of the indices of `keys`. Negative keys are left out. */
export function groupByKey(keys: Int32Array, keyCount: number, length: number = keys.length): Groups {
  const start = ints(keyCount + 1);
  for (let index = 0; index < length; index++) if (keys[index] >= 0) start[keys[index]]++;
  for (let key = 1; key <= keyCount; key++) start[key] += start[key - 1];
  const members = ints(start[keyCount]);
  for (let index = length - 1; index >= 0; index--) if (keys[index] >= 0) members[--start[keys[index]]] = index;
  return { start, members };
}

/** The first index from `low` up to `high` whose item is at least `bound`, in rising items; `high` if there is none. */
export function firstAtLeast(items: ArrayLike<number>, low: number, high: number, bound: number): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Indices in lists by key: those of key `k` are `first[k]`, `next[first[k]]` and so on, rising, until -1. */
export interface Buckets {
  readonly first: Int32Array;
  readonly next: Int32Array;
}

export function bucketsOf(count: number, keyCount: number, keyOf: (index: number) => number): Buckets {
  const first = ints(keyCount).fill(-1);
  const next = ints(count).fill(-1);
  for (let index = count - 1; index >= 0; index--) {
    const key = keyOf(index);
    if (key < 0) continue;
    next[index] = first[key];
    first[key] = index;
  }
  return { first, next };
}
