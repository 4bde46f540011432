const LARGEST_KEPT = 1 << 17;

/**
 * A work array that one call after another reuses, since allocating a typed array costs as much as solving a small
 * problem. What `take` returns may be longer than asked, and is valid until the next `take`. A large array is kept
 * only until the garbage collector wants it.
 */
export class Scratch<Items extends Int32Array | Float64Array> {
  private kept: Items;
  private large: WeakRef<Items> | undefined;

  constructor(private readonly kind: new (length: number) => Items) {
    this.kept = new kind(0);
  }

  take(length: number): Items {
    if (length <= this.kept.length) return this.kept;
    if (length <= LARGEST_KEPT) return (this.kept = new this.kind(2 * length));
    let large = this.large?.deref();
    if (large === undefined || large.length < length) this.large = new WeakRef((large = new this.kind(2 * length)));
    return large;
  }

  takeZeroed(length: number): Items {
    const items = this.take(length);
    items.fill(0, 0, length);
    return items;
  }
}

export const intScratch = (): Scratch<Int32Array> => new Scratch<Int32Array>(Int32Array);
export const floatScratch = (): Scratch<Float64Array> => new Scratch<Float64Array>(Float64Array);
