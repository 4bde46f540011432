/** Enough for a function of about 10,000 instructions. Pages that are never touched cost nothing. */
const FIRST_BYTES = 1 << 22;
const LATER_BYTES = 1 << 25;
/** Memory is zeroed this far ahead, just before its use, which also brings it into the cache. */
const STRIDE_BYTES = 1 << 13;

interface Chunk {
  readonly buffer: ArrayBuffer;
  readonly bytes: Uint8Array;
  /** Bytes up to here are handed out or about to be. */
  claimed: number;
  /** Bytes up to here may hold what an earlier use left. */
  soiled: number;
}

function newChunk(size: number): Chunk {
  const bytes = new Uint8Array(size);
  return { buffer: bytes.buffer, bytes, claimed: 0, soiled: 0 };
}

function release(chunk: Chunk): void {
  chunk.soiled = Math.max(chunk.soiled, chunk.claimed);
  chunk.claimed = 0;
}

/** Pieces start at multiples of 8, as doubles need. */
export const padded = (size: number): number => size + (-size & 7);

/** Zeroed memory that is handed out piece by piece and taken back all at once. */
export class Arena {
  /** The buffer of the piece that `take` last cut. */
  buffer: ArrayBuffer;
  /** The part of that buffer that is zeroed and free. */
  private free = 0;
  private end = 0;
  private readonly first = newChunk(FIRST_BYTES);
  /** What a large function needs beyond the first chunk. Between uses the garbage collector may have it. */
  private later: Chunk[] | undefined = undefined;
  private idle: WeakRef<Chunk[]> | undefined = undefined;

  constructor() {
    this.buffer = this.first.buffer;
  }

  /** Returns where the piece begins in `buffer`. */
  take(size: number): number {
    if (this.free + size > this.end) this.claim(padded(size) + STRIDE_BYTES);
    const offset = this.free;
    this.free += padded(size);
    return offset;
  }

  private chunkWith(size: number): Chunk {
    if (this.first.claimed + size <= FIRST_BYTES) return this.first;
    this.later ??= this.idle?.deref() ?? [];
    const roomy = this.later.find(({ bytes, claimed }) => claimed + size <= bytes.length);
    return roomy ?? this.later[this.later.push(newChunk(Math.ceil(size / LATER_BYTES) * LATER_BYTES)) - 1];
  }

  private claim(size: number): void {
    const chunk = this.chunkWith(size);
    const { buffer, bytes, claimed, soiled } = chunk;
    bytes.fill(0, claimed, Math.min(claimed + size, soiled));
    if (this.buffer !== buffer) this.free = claimed;
    this.buffer = buffer;
    this.end = chunk.claimed += size;
  }

  clear(): void {
    release(this.first);
    this.buffer = this.first.buffer;
    this.free = this.end = 0;
    if (this.later === undefined) return;
    this.later.forEach(release);
    this.idle = new WeakRef(this.later);
    this.later = undefined;
  }
}
