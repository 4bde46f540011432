/**
 * Zeroed typed arrays. A buffer of its own costs more than a small function's whole pass, so small arrays are cut from
 * a shared slab. No piece is handed out twice, except within `withScratch`.
 */
const SLAB_BYTES = 1 << 16;
const OWN_BUFFER_BYTES = 1 << 13;
/** Enough for a function of about 10,000 instructions. Pages that are never touched cost nothing. */
const SCRATCH_BYTES = 1 << 23;

interface Slab {
  readonly buffer: ArrayBuffer;
  readonly size: number;
  used: number;
}

const newSlab = (size: number): Slab => ({ buffer: new ArrayBuffer(size), size, used: 0 });

let slab = newSlab(0);
let scratch: Slab | undefined;
let idleScratch: Slab | undefined;
/** Where the piece that `take` last cut begins. */
let offset = 0;

function take(size: number): ArrayBuffer {
  let source = scratch;
  if (source === undefined || source.used + size > source.size) {
    offset = 0;
    if (size > OWN_BUFFER_BYTES) return new ArrayBuffer(size);
    source = slab.used + size > slab.size ? (slab = newSlab(SLAB_BYTES)) : slab;
  }
  offset = source.used;
  source.used += (size + 7) & ~7;
  return source.buffer;
}

/**
 * Runs `work` with its arrays cut from memory that the next call uses again, since fresh memory would take a third of
 * the time. None of those arrays may outlive the call.
 */
export function withScratch<Result>(work: () => Result): Result {
  if (scratch !== undefined) return work();
  const own = (scratch = idleScratch ??= newSlab(SCRATCH_BYTES));
  try {
    return work();
  } finally {
    new Uint8Array(own.buffer, 0, own.used).fill(0);
    own.used = 0;
    scratch = undefined;
  }
}

export function ints(length: number): Int32Array {
  return new Int32Array(take(length * 4), offset, length);
}

export function floats(length: number): Float64Array {
  return new Float64Array(take(length * 8), offset, length);
}

export function bytes(length: number): Uint8Array {
  return new Uint8Array(take(length), offset, length);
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
