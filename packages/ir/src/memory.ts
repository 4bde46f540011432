/**
 * Zeroed typed arrays. A buffer of its own costs more than a small function's whole pass, and fresh pages cost a third
 * of a large function's time. So small arrays are cut from a shared slab, and within `withScratch` all are cut from
 * memory that is used again.
 */
import { Arena, padded } from './arena.js';

const SLAB_BYTES = 1 << 16;
const OWN_BUFFER_BYTES = 1 << 13;

let slab = new ArrayBuffer(0);
let slabUsed = SLAB_BYTES;
let lasting: Arena | undefined;
let temporary: Arena | undefined;
/** Where arrays come from now; none outside `withScratch`. */
let current: Arena | undefined;
/** Where the piece that `take` last cut begins. */
let offset = 0;

function takeFresh(size: number): ArrayBuffer {
  offset = 0;
  if (size > OWN_BUFFER_BYTES) return new ArrayBuffer(size);
  if (slabUsed + size >= SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  offset = slabUsed;
  slabUsed += padded(size);
  return slab;
}

function take(size: number): ArrayBuffer {
  if (current === undefined) return takeFresh(size);
  offset = current.take(size);
  return current.buffer;
}

/** Runs `work` with its arrays cut from memory that the next call uses again. None of them may outlive the call. */
export function withScratch<Result>(work: () => Result): Result {
  if (current !== undefined) return work();
  const own = (current = lasting ??= new Arena());
  try {
    return work();
  } finally {
    current = undefined;
    own.clear();
  }
}

/**
 * Within `withScratch`, frees the arrays of `work` for the next step, once `keep` has copied what is still needed of
 * the result. Elsewhere, and within itself, it only runs `work`.
 */
export function withTemporaries<Result>(work: () => Result, keep: (result: Result) => Result): Result {
  if (current === undefined || current === temporary) return work();
  const own = (current = temporary ??= new Arena());
  try {
    const result = work();
    current = lasting;
    return keep(result);
  } finally {
    current = lasting;
    own.clear();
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
