import { NONE } from '@spillway/ir';
import { DisjointSets, IntList, ints } from '@spillway/ir/internal';
import type { Stretches } from './stretches.js';

/** The pieces of the unit that is being split. A piece goes by its lowest stretch, and its lists end in `NONE`. */
export class Pieces {
  readonly sets: DisjointSets;
  /** The open registers that are clear for all of a piece. */
  readonly clear: Int32Array;
  readonly firstStretch: Int32Array;
  readonly nextStretch: Int32Array;
  /** Its ends of links to other pieces and units, numbered as in `outerLinks`. */
  readonly firstEnd: Int32Array;
  readonly nextEnd: Int32Array;
  readonly cutLinks = new IntList();

  constructor({ count, linkCount }: Stretches) {
    this.sets = new DisjointSets(count);
    this.clear = ints(count);
    this.firstStretch = ints(count);
    this.nextStretch = ints(count);
    this.firstEnd = ints(count);
    this.nextEnd = ints(2 * linkCount);
  }

  separate(stretch: number, clear: number): void {
    this.sets.separate(stretch);
    this.clear[stretch] = clear;
    this.firstStretch[stretch] = this.firstEnd[stretch] = NONE;
  }

  listStretch(stretch: number): void {
    const piece = this.sets.find(stretch);
    this.nextStretch[stretch] = this.firstStretch[piece];
    this.firstStretch[piece] = stretch;
  }

  listEnd(end: number, stretch: number): void {
    const piece = this.sets.find(stretch);
    this.nextEnd[end] = this.firstEnd[piece];
    this.firstEnd[piece] = end;
  }
}
