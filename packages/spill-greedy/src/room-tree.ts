import { ints } from '@spillway/arrays';

const BLOCK_BITS = 5;
const BLOCK = 1 << BLOCK_BITS;

/**
 * `RoomLeft` for any number of registers and any widths, with both operations in O(log rows).
 *
 * The ends of a span are scanned. The whole blocks of rows between them are covered by nodes of a binary tree, where
 * `taken` is what was taken from all rows under a node at once, and `least` is the least room under it, not counting
 * what its ancestors took.
 */
export class RoomTree {
  private readonly rows: Int32Array;
  private readonly least: Int32Array;
  private readonly taken: Int32Array;
  private readonly leaves: number;

  constructor(room: Int32Array, rowCount: number) {
    let leaves = 1;
    while (leaves * BLOCK < rowCount) leaves *= 2;
    this.leaves = leaves;
    const rows = (this.rows = ints(leaves * BLOCK));
    for (let row = 0; row < rowCount; row++) rows[row] = room[row];
    rows.fill(0x7fffffff, rowCount, leaves * BLOCK);
    this.taken = ints(2 * leaves);
    const least = (this.least = ints(2 * leaves));
    for (let block = 0; block < leaves; block++) {
      let lowest = rows[block * BLOCK];
      for (let row = block * BLOCK; row < (block + 1) * BLOCK; row++) if (rows[row] < lowest) lowest = rows[row];
      least[leaves + block] = lowest;
    }
    for (let node = leaves - 1; node > 0; node--) least[node] = Math.min(least[2 * node], least[2 * node + 1]);
  }

  firstFull(from: number, to: number, width: number): number {
    const { rows, least, taken, leaves } = this;
    while (from < to) {
      let node = leaves + (from >> BLOCK_BITS);
      // A row is full if it has no more than this before the ancestors' share is taken.
      let above = width - 1;
      for (let parent = node >> 1; parent > 0; parent >>= 1) above += taken[parent];
      if (least[node] <= above) {
        const full = above + taken[node];
        const end = Math.min(to, (from | (BLOCK - 1)) + 1);
        for (; from < end; from++) if (rows[from] <= full) return from;
        continue;
      }
      let size = BLOCK;
      while (node > 1 && (node & 1) === 0 && least[node >> 1] > above - taken[node >> 1]) {
        node >>= 1;
        above -= taken[node];
        size *= 2;
      }
      from = (from & -BLOCK) + size;
    }
    return -1;
  }

  take(from: number, to: number, width: number): void {
    const { least, taken, leaves } = this;
    const first = from >> BLOCK_BITS;
    const last = (to - 1) >> BLOCK_BITS;
    this.takeInBlock(first, from, Math.min(to, (first + 1) * BLOCK), width);
    if (last > first) this.takeInBlock(last, last * BLOCK, to, width);
    for (let left = leaves + first, right = leaves + last; left > 1;) {
      if (right - left > 1 && (left & 1) === 0) {
        taken[left + 1] += width;
        least[left + 1] -= width;
      }
      if (right - left > 1 && (right & 1) === 1) {
        taken[right - 1] += width;
        least[right - 1] -= width;
      }
      left >>= 1;
      right >>= 1;
      least[left] = Math.min(least[2 * left], least[2 * left + 1]) - taken[left];
      least[right] = Math.min(least[2 * right], least[2 * right + 1]) - taken[right];
    }
  }

  private takeInBlock(block: number, from: number, to: number, width: number): void {
    const { rows, least } = this;
    const node = this.leaves + block;
    let lowest = least[node] + this.taken[node];
    for (let row = from; row < to; row++) if ((rows[row] -= width) < lowest) lowest = rows[row];
    least[node] = lowest - this.taken[node];
  }
}
