/** Enough for a function of about 10,000 instructions. Pages that are never touched cost nothing. */
const FIRST_BYTES = 1 << 22;
const OVERFLOW_BYTES = 1 << 25;

interface Overflow {
  readonly buffer: ArrayBuffer;
  used: number;
  /** Bytes up to here may hold what an earlier use left. */
  soiled: number;
}

/** Pieces start at multiples of 8, as doubles need. */
export const padded = (size: number): number => size + (-size & 7);

/** Zeroed memory that is handed out piece by piece and taken back all at once. */
export class Arena {
  /** Where the piece that `take` last cut begins. */
  offset = 0;
  private readonly first = new ArrayBuffer(FIRST_BYTES);
  private used = 0;
  /** What a large function needs beyond the first buffer. Between uses the garbage collector may have it. */
  private overflow: Overflow[] | undefined = undefined;
  private idleOverflow: WeakRef<Overflow[]> | undefined = undefined;

  take(size: number): ArrayBuffer {
    if (this.used + size > FIRST_BYTES) return this.takeOverflow(size);
    this.offset = this.used;
    this.used += padded(size);
    return this.first;
  }

  private takeOverflow(size: number): ArrayBuffer {
    this.overflow ??= this.idleOverflow?.deref() ?? [];
    let source = this.overflow.find(({ buffer, used }) => used + size <= buffer.byteLength);
    if (source === undefined) {
      source = { buffer: new ArrayBuffer(Math.max(size, OVERFLOW_BYTES)), used: 0, soiled: 0 };
      this.overflow.push(source);
    }
    const { buffer, used, soiled } = source;
    // Zeroing a large piece just before its use also brings it into the cache.
    if (used < soiled) new Uint8Array(buffer, used, Math.min(size, soiled - used)).fill(0);
    this.offset = used;
    source.used += padded(size);
    return buffer;
  }

  clear(): void {
    if (this.used > 0) new Uint8Array(this.first, 0, this.used).fill(0);
    this.used = 0;
    if (this.overflow === undefined) return;
    for (const each of this.overflow) {
      each.soiled = Math.max(each.soiled, each.used);
      each.used = 0;
    }
    this.idleOverflow = new WeakRef(this.overflow);
    this.overflow = undefined;
  }
}
