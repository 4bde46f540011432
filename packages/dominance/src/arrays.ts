const SLAB_BYTES = 1 << 15;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_BYTES;

/** Zeroed memory. On a small graph a buffer for each array would cost more than the analysis, so they share slabs. */
function cut<Items>(
  kind: new (buffer: ArrayBuffer, offset: number, length: number) => Items,
  length: number,
  size: number,
): Items {
  if (size > SLAB_BYTES / 8) return new kind(new ArrayBuffer(size), 0, length);
  if (slabUsed + size >= SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  const items = new kind(slab, slabUsed, length);
  slabUsed += size + (size & 4);
  return items;
}

export const ints = (length: number): Int32Array => cut(Int32Array, length, 4 * length);
export const floats = (length: number): Float64Array => cut(Float64Array, length, 8 * length);
