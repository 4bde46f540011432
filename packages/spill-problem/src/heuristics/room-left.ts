import { intScratch } from '../scratch.js';
import { RoomTree } from './room-tree.js';

/** The free registers of each row. The arrays are borrowed, so only the newest instance is valid. */
export interface RoomLeft {
  /** The first full row from `from` up to `to`, or -1. */
  firstFull(from: number, to: number): number;
  /** Takes a register from each of these rows. */
  take(from: number, to: number): void;
}

/** As much as a real machine has. */
const MOST_COUNTED_ROOM = 32;

const work = { rows: intScratch(), fullRows: intScratch(), fullWords: intScratch() };

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

/** Counts row by row, which in all takes no more steps than there is room. Two levels of bits find the full rows. */
class RoomCounts implements RoomLeft {
  private readonly rows: Int32Array;
  private readonly fullRows: Int32Array;
  /** A bit for each word of `fullRows` that has any. */
  private readonly fullWords: Int32Array;

  constructor(room: Int32Array, rowCount: number) {
    const rows = (this.rows = work.rows.take(rowCount));
    this.fullRows = work.fullRows.takeZeroed((rowCount >> 5) + 1);
    this.fullWords = work.fullWords.takeZeroed((rowCount >> 10) + 1);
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

export function roomLeft(room: Int32Array, rowCount: number): RoomLeft {
  let total = 0;
  for (let row = 0; row < rowCount; row++) total += room[row];
  return total <= MOST_COUNTED_ROOM * rowCount ? new RoomCounts(room, rowCount) : new RoomTree(room, rowCount);
}
