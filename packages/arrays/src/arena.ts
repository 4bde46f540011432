/** Enough for a function of about 10,000 instructions. Pages that are never touched cost nothing. */
const FIRST_BYTES = 1 << 22;
const LATER_BYTES = 1 << 25;
/** Memory is zeroed this far ahead, just before its use, which also brings it into the cache. */
const STRIDE_BYTES = 1 << 13;

interface Slab {
  readonly buffer: ArrayBuffer;
  readonly bytes: Uint8Array;
  /** Bytes up to here may hold what an earlier use left. */
  soiled: number;
}

function newSlab(size: number): Slab {
  const bytes = new Uint8Array(size);
  return { buffer: bytes.buffer, bytes, soiled: 0 };
}

/** Arrays start at multiples of 8, as doubles need. */
export const padded = (size: number): number => size + (-size & 7);

/** A stack of zeroed memory: it is handed out array by array, and taken back to an earlier `depth` and `free`. */
export class Arena {
  /** The buffer that `take` last cut from, and its place among the slabs. */
  buffer: ArrayBuffer;
  depth = 0;
  /** The part of that buffer that is zeroed and free. */
  free = 0;
  private end = 0;
  private readonly first = newSlab(FIRST_BYTES);
  private slab = this.first;
  /** What a large function needs beyond the first slab. While the arena is empty the garbage collector may have it. */
  private later: Slab[] | undefined = undefined;
  private idle: WeakRef<Slab[]> | undefined = undefined;

  constructor() {
    this.buffer = this.first.buffer;
  }

  /** Returns where the bytes begin in `buffer`. */
  take(size: number): number {
    if (this.free + size > this.end) this.extend(padded(size));
    const offset = this.free;
    this.free += padded(size);
    return offset;
  }

  private extend(size: number): void {
    if (this.free + size > this.slab.bytes.length) this.moveTo(this.depth + 1, this.nextSlab(size), 0);
    const { bytes, soiled } = this.slab;
    const end = Math.min(this.free + size + STRIDE_BYTES, bytes.length);
    bytes.fill(0, this.end, Math.min(end, soiled));
    this.end = end;
  }

  /** Puts an unused slab of at least this size next in line. */
  private nextSlab(size: number): Slab {
    const later = (this.later ??= this.idle?.deref() ?? []);
    const roomy = later.findIndex(({ bytes }, at) => at >= this.depth && bytes.length >= size);
    const slab = roomy < 0 ? newSlab(Math.ceil(size / LATER_BYTES) * LATER_BYTES) : later.splice(roomy, 1)[0];
    later.splice(this.depth, 0, slab);
    return slab;
  }

  private moveTo(depth: number, slab: Slab, free: number): void {
    if (this.slab.soiled <= this.end) this.slab.soiled = this.free;
    this.depth = depth;
    this.slab = slab;
    this.buffer = slab.buffer;
    this.free = this.end = free;
  }

  release(depth: number, free: number): void {
    this.moveTo(depth, depth === 0 || !this.later ? this.first : this.later[depth - 1], free);
    if (depth > 0 || free > 0 || this.later === undefined) return;
    this.idle = new WeakRef(this.later);
    this.later = undefined;
  }
}
