import { ints } from '@spillway/arrays';
import type { Overload } from '@spillway/spill-problem';
import { RoomTree } from './room-tree.js';

/** The free units of each row. */
export interface RoomLeft {
  /** The first row from `from` up to `to` that has fewer than `width`, or -1. */
  firstFull(from: number, to: number, width: number): number;
  /** Takes so many from each of these rows. */
  take(from: number, to: number, width: number): void;
}

/** As much as a real machine has. */
const MOST_COUNTED_ROOM = 32;

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

/**
 * For candidates of one unit. Counts row by row, which in all takes no more steps than there is room. Two levels of bits
 * find the full rows.
 */
class RoomCounts implements RoomLeft {
  private readonly rows: Int32Array;
  private readonly fullRows: Int32Array;
  /** A bit for each word of `fullRows` that has any. */
  private readonly fullWords: Int32Array;

  constructor(room: Int32Array, rowCount: number) {
    const rows = (this.rows = ints(rowCount));
    this.fullRows = ints((rowCount >> 5) + 1);
    this.fullWords = ints((rowCount >> 10) + 1);
    for (let row = 0; row < rowCount; row++) if ((rows[row] = room[row]) <= 0) this.markFull(row);
  }

  private markFull(row: number): void {
    this.fullRows[row >> 5] |= 1 << row;
    this.fullWords[row >> 10] |= 1 << (row >> 5);
  }

  /** The first word of `fullRows` after `word` that has a bit; past `last` if none up to there has. */
  private nextFullWord(word: number, last: number): number {
    for (let next = word + 1; next <= last; next = (next | 31) + 1) {
      const words = this.fullWords[next >> 5] >> next;
      if (words !== 0) return next + lowestBit(words);
    }
    return last + 1;
  }

  firstFull(from: number, to: number): number {
    const near = this.fullRows[from >> 5] >> from;
    let row = from + lowestBit(near);
    if (near === 0) {
      const word = this.nextFullWord(from >> 5, (to - 1) >> 5);
      if (word << 5 >= to) return -1;
      row = (word << 5) + lowestBit(this.fullRows[word]);
    }
    return row < to ? row : -1;
  }

  take(from: number, to: number): void {
    const { rows } = this;
    for (let row = from; row < to; row++) if (--rows[row] === 0) this.markFull(row);
  }
}

export function roomLeft({ room, rowCount, widths }: Pick<Overload, 'room' | 'rowCount' | 'widths'>): RoomLeft {
  if (widths) return new RoomTree(room, rowCount);
  let total = 0;
  for (let row = 0; row < rowCount; row++) total += room[row];
  return total <= MOST_COUNTED_ROOM * rowCount ? new RoomCounts(room, rowCount) : new RoomTree(room, rowCount);
}
