/**
 * Zeroed typed arrays. A buffer of its own costs more than a small function's whole pass, and fresh pages cost a third
 * of a large function's time. So an array lives until the innermost scope around it ends, and its memory is then used
 * again. Outside any scope it is ordinary memory, of which small arrays share a buffer.
 *
 * A workspace has two stacks. Scopes within scopes take them in turn, so that an inner one can copy its result out.
 */
import { Arena, padded } from './arena.js';

const SHARED_BYTES = 1 << 16;
const OWN_BUFFER_BYTES = 1 << 13;

let shared = new ArrayBuffer(0);
let sharedUsed = SHARED_BYTES;
/** The stack that arrays come from now, and the one for the next scope; none outside a scope. */
let current: Arena | undefined;
let next: Arena | undefined;
let ownWorkspace: Workspace | undefined;
/** Where the array that `take` last cut begins. */
let offset = 0;

function takeFresh(size: number): ArrayBuffer {
  offset = 0;
  if (size > OWN_BUFFER_BYTES) return new ArrayBuffer(size);
  if (sharedUsed + size >= SHARED_BYTES) {
    shared = new ArrayBuffer(SHARED_BYTES);
    sharedUsed = 0;
  }
  offset = sharedUsed;
  sharedUsed += padded(size);
  return shared;
}

function take(size: number): ArrayBuffer {
  if (current === undefined) return takeFresh(size);
  offset = current.take(size);
  return current.buffer;
}

function runScope<Result>(own: Arena, other: Arena, work: () => Result, keep?: (result: Result) => Result): Result {
  const outer = current;
  const outerNext = next;
  const { depth, free } = own;
  current = own;
  next = other;
  try {
    const result = work();
    current = outer;
    next = outerNext;
    return keep ? keep(result) : result;
  } finally {
    current = outer;
    next = outerNext;
    own.release(depth, free);
  }
}

/** Memory that one call after another uses again. It is freed when you let go of it. */
export class Workspace {
  private readonly first = new Arena();
  private readonly second = new Arena();

  /** As `withTemporaries`, in this workspace. */
  run<Result>(work: () => Result, keep?: (result: Result) => Result): Result {
    const { first, second } = this;
    return current === first ? runScope(second, first, work, keep) : runScope(first, second, work, keep);
  }
}

/**
 * Runs `work` as a scope: its arrays are freed once `keep` has copied what is still needed of the result. It uses the
 * workspace of the scope around it, or else one that belongs to the thread.
 */
export function withTemporaries<Result>(work: () => Result, keep?: (result: Result) => Result): Result {
  return current && next ? runScope(next, current, work, keep) : (ownWorkspace ??= new Workspace()).run(work, keep);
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
