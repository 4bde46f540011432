/** The first index of a rising list whose item is at least `value`. */
export function firstAtLeast(items: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** For a tree in preorder: finds the lowest common ancestor of two points, crossing a straight stretch in one step. */
export function commonAncestorFinder(parents: Int32Array): (earlier: number, later: number) => number {
  const stretchTop = new Int32Array(parents.length);
  for (let point = 1; point < parents.length; point++) {
    stretchTop[point] = parents[point] === point - 1 ? stretchTop[point - 1] : point;
  }
  return (earlier, later) => {
    while (stretchTop[later] > earlier) later = parents[stretchTop[later]];
    return Math.min(earlier, later);
  };
}

export function chainParents(pointCount: number): Int32Array {
  const parents = new Int32Array(pointCount);
  for (let point = 0; point < pointCount; point++) parents[point] = point - 1;
  return parents;
}

/** Indices in lists by key: those of key `k` are `first[k]`, `next[first[k]]` and so on, rising, until -1. */
export interface Buckets {
  readonly first: Int32Array;
  readonly next: Int32Array;
}

export function bucketsOf(count: number, keyCount: number, keyOf: (index: number) => number): Buckets {
  const first = new Int32Array(keyCount).fill(-1);
  const next = new Int32Array(count).fill(-1);
  for (let index = count - 1; index >= 0; index--) {
    const key = keyOf(index);
    if (key < 0) continue;
    next[index] = first[key];
    first[key] = index;
  }
  return { first, next };
}
