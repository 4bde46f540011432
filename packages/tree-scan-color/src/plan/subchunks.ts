import { DisjointSets, IntList, ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import type { Mask, MaskArray, Masks } from '@spillway/ir/internal';
import type { Stretches } from './stretches.js';

/** The subchunks of the chunk that is being split. A subchunk goes by its lowest stretch, and its lists end in `NONE`. */
export class Subchunks {
  readonly sets: DisjointSets;
  /** The open registers that are clear for all of a subchunk. */
  readonly clear: MaskArray;
  readonly firstStretch: Int32Array;
  readonly nextStretch: Int32Array;
  /** Its ends of affinities to other subchunks and chunks, numbered as in `outerAffinities`. */
  readonly firstEnd: Int32Array;
  readonly nextEnd: Int32Array;
  readonly cutAffinities = new IntList();

  constructor({ count, affinityCount }: Stretches, masks: Masks) {
    this.sets = new DisjointSets(count);
    this.clear = masks.array(count);
    this.firstStretch = ints(count);
    this.nextStretch = ints(count);
    this.firstEnd = ints(count);
    this.nextEnd = ints(2 * affinityCount);
  }

  separate(stretch: number, clear: Mask): void {
    this.sets.separate(stretch);
    this.clear[stretch] = clear;
    this.firstStretch[stretch] = this.firstEnd[stretch] = NONE;
  }

  listStretch(stretch: number): void {
    const subchunk = this.sets.find(stretch);
    this.nextStretch[stretch] = this.firstStretch[subchunk];
    this.firstStretch[subchunk] = stretch;
  }

  listEnd(end: number, stretch: number): void {
    const subchunk = this.sets.find(stretch);
    this.nextEnd[end] = this.firstEnd[subchunk];
    this.firstEnd[subchunk] = end;
  }
}
