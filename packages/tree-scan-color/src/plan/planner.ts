/**
 * Chooses a preferred register for each stretch, for the scan to follow. There is no interference graph: one mask for
 * each point records the registers promised there, and a chunk may take any register that is clear at all its points.
 * Since no point holds more stretches than a bank has registers, a pass is linear in the points.
 *
 * A chunk that finds no clear register is split. Its affinities are taken from the heaviest down, as in Kruskal's
 * algorithm, and each joins two subchunks if some register is clear for both, so the moves fall on the coldest affinities.
 *
 * The loops over a chunk have methods of their own. V8 compiles a method in the middle of a huge chunk's loop, and can
 * then enter and abandon that code for every later chunk if more follows the loop.
 */
import { floats, ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import { countBits, lowestBit, withoutLowest, type Mask, type MaskArray, type Masks } from '@spillway/ir/internal';
import type { LiveRanges } from '@spillway/spill-model';
import { snuggestPlaces } from '../places.js';
import type { Chunks } from './chunks.js';
import { sortHeaviestFirst } from './heaviest-first.js';
import type { Stretches } from './stretches.js';
import type { Subchunks } from './subchunks.js';

/** How far past a stretch to look for the register that is needed again soonest. */
const BEST_FIT_POINTS = 24;
/** How much a neighbour's wish counts while it has no register yet. */
const SECOND_HAND = 0.5;

export interface Plan {
  /** The bit of each stretch's register, or `NONE`. */
  readonly bit: Int32Array;
  /** At each point, the registers that are blocked or promised. */
  readonly busy: MaskArray;
  /** For each bank, the registers that cost no further save. */
  readonly open: MaskArray;
}

export class Planner implements Plan {
  readonly bit: Int32Array;
  readonly busy: MaskArray;
  readonly open: MaskArray;
  readonly masks: Masks;
  /** For a stretch in a group that could not have its seat with its whole chunk, the bit that it should still prefer. */
  readonly seatOf = new Map<number, number>();
  private saves = 0;
  private readonly score: Float64Array;
  private scored: Mask;

  constructor(
    private readonly demand: LiveRanges['demand'],
    readonly stretches: Stretches,
    readonly chunks: Chunks,
    /** At each point, the fixed registers that stretches there would like. */
    readonly wanted: MaskArray,
    /** For each chunk, the registers that make for small code. */
    private readonly preferred: MaskArray | undefined,
    open: MaskArray,
    readonly savePrice: number,
    private readonly sharedSubchunks: () => Subchunks,
  ) {
    const masks = (this.masks = demand.masks);
    this.bit = ints(stretches.count).fill(NONE);
    this.busy = masks.copy(stretches.blocked);
    this.open = masks.copy(open);
    this.score = floats(masks.capacity);
    this.scored = masks.none;
  }

  /** In moves. */
  get savesCost(): number {
    return this.saves * this.savePrice;
  }

  /** The stretch at one end of an affinity, numbered as in `outerAffinities`. The other end is `end ^ 1`. */
  stretchAt(end: number): number {
    return end & 1 ? this.stretches.affinitySecond[end >> 1] : this.stretches.affinityFirst[end >> 1];
  }

  clearFor(stretch: number): Mask {
    const { busy } = this;
    let taken = this.masks.none;
    for (let point = this.stretches.from[stretch], end = this.stretches.to[stretch]; point < end; point++)
      taken |= busy[point];
    return this.stretches.mask[stretch] & this.masks.placesIn(~taken, this.stretches.units[stretch]);
  }

  clearForChunk(chunk: number): Mask {
    const { start, members } = this.chunks.stretches;
    let clear = this.masks.all;
    for (let at = start[chunk]; clear && at < start[chunk + 1]; at++) clear &= this.clearFor(members[at]);
    return clear;
  }

  private give(stretch: number, bit: number): void {
    const { busy } = this;
    const mask = this.masks.span(bit, this.stretches.units[stretch]);
    this.bit[stretch] = bit;
    for (let point = this.stretches.from[stretch], end = this.stretches.to[stretch]; point < end; point++)
      busy[point] |= mask;
  }

  giveChunk(chunk: number, bit: number): void {
    const { start, members } = this.chunks.stretches;
    for (let at = start[chunk]; at < start[chunk + 1]; at++) this.give(members[at], bit);
  }

  private favor(bit: number, weight: number): void {
    if (bit === NONE) return;
    const mask = this.masks.bit(bit);
    this.score[bit] = this.scored & mask ? this.score[bit] + weight : weight;
    this.scored |= mask;
  }

  private favorFixed(stretch: number, weight: number): void {
    this.favor(this.stretches.bornIn[stretch] - 1, weight);
    this.favor(this.stretches.endsIn[stretch] - 1, weight);
    if (this.seatOf.size > 0) this.favor(this.seatOf.get(stretch) ?? NONE, weight);
  }

  private favorNeighbor(end: number): void {
    const neighbor = this.stretchAt(end ^ 1);
    const weight = this.stretches.affinityWeight[end >> 1];
    if (this.bit[neighbor] !== NONE) this.favor(this.bit[neighbor], weight);
    else this.favorFixed(neighbor, SECOND_HAND * Math.min(weight, this.stretches.weight[neighbor]));
  }

  private favorOwnFixed(chunk: number): void {
    const { start, members } = this.chunks.stretches;
    for (let at = start[chunk]; at < start[chunk + 1]; at++)
      this.favorFixed(members[at], this.stretches.weight[members[at]]);
  }

  private favorNeighbors(chunk: number): void {
    const { start, members } = this.chunks.outerAffinities;
    for (let at = start[chunk]; at < start[chunk + 1]; at++) this.favorNeighbor(members[at]);
  }

  /** Scores the registers by the moves that they would save the chunk, for `scoreOf`. */
  weigh(chunk: number): void {
    this.scored = this.masks.none;
    this.favorOwnFixed(chunk);
    this.favorNeighbors(chunk);
  }

  scoreOf(bit: number): number {
    return this.scored & this.masks.bit(bit) ? this.score[bit] : 0;
  }

  /** Pays for those of the units that are not open yet. */
  bringIntoUse(bank: number, units: Mask): void {
    this.saves += countBits(units & ~this.open[bank]);
    this.open[bank] |= units;
  }

  private bestScored(clear: Mask): number {
    let best = NONE;
    for (let left = clear & this.scored; left; left = withoutLowest(left)) {
      const bit = lowestBit(left);
      if (best === NONE || this.score[bit] > this.score[best]) best = bit;
    }
    return best;
  }

  private clearForNeighbors(choices: Mask, chunk: number): Mask {
    const { start, members } = this.chunks.outerAffinities;
    let choice = choices;
    for (let at = start[chunk]; at < start[chunk + 1] && withoutLowest(choice); at++) {
      const neighbor = this.stretchAt(members[at] ^ 1);
      if (this.bit[neighbor] === NONE) choice = choice & this.clearFor(neighbor) || choice;
    }
    return choice;
  }

  private unwantedIn(choices: Mask, stretch: number): Mask {
    const { wanted, masks } = this;
    const units = this.stretches.units[stretch];
    let choice = choices;
    for (let point = this.stretches.from[stretch], end = this.stretches.to[stretch]; point < end; point++) {
      if (wanted[point]) choice = choice & masks.placesIn(~wanted[point], units) || choice;
    }
    return units < this.demand.widest[this.stretches.bank[stretch]] ? this.snugIn(choice, stretch) : choice;
  }

  /** A narrow value goes beside others where it can, which leaves wide places whole. */
  private snugIn(choices: Mask, stretch: number): Mask {
    const { from, to, bank, units } = this.stretches;
    const { usable, widest } = this.demand;
    let choice = choices;
    for (let point = from[stretch]; point < to[stretch] && withoutLowest(choice); point++) {
      const free = usable[bank[stretch]] & ~this.busy[point];
      choice = choice & snuggestPlaces(this.masks, free, units[stretch], widest[bank[stretch]]) || choice;
    }
    return choice;
  }

  private unwantedInChunk(choices: Mask, chunk: number): Mask {
    const { start, members } = this.chunks.stretches;
    let choice = choices;
    for (let at = start[chunk]; at < start[chunk + 1] && withoutLowest(choice); at++)
      choice = this.unwantedIn(choice, members[at]);
    return choice;
  }

  /** With nothing to gain for itself, a chunk stays out of the way of others. */
  private leastHarmful(clear: Mask, chunk: number): number {
    const { busy, chunks } = this;
    let choice = this.unwantedInChunk(this.clearForNeighbors(clear, chunk), chunk);
    if (this.preferred) choice = choice & this.preferred[chunk] || choice;
    const end = this.stretches.to[chunks.stretches.members[chunks.stretches.start[chunk + 1] - 1]];
    const limit = chunks.urgent[chunk] ? end : Math.min(end + BEST_FIT_POINTS, busy.length);
    for (let point = end; point < limit && withoutLowest(choice); point++) choice = choice & busy[point] || choice;
    return lowestBit(choice);
  }

  /** With `onlyIfFavored`, a chunk that cannot have a register that it wants is left for later, and the answer is false. */
  place(chunk: number, onlyIfFavored = false): boolean {
    const { stretches, chunks } = this;
    const { start, members } = chunks.stretches;
    const bank = stretches.bank[members[start[chunk]]];
    const clear = this.clearForChunk(chunk);
    const choices = clear & this.masks.placesIn(this.open[bank], chunks.units[chunk]);
    if (!choices) {
      if (!onlyIfFavored) this.split(chunk, bank, clear);
      return !onlyIfFavored;
    }
    this.weigh(chunk);
    let bit = this.bestScored(choices);
    if (bit === NONE && onlyIfFavored) return false;
    if (bit === NONE) bit = this.leastHarmful(choices, chunk);
    this.giveChunk(chunk, bit);
    return true;
  }

  /** `closedClear` has the registers that the whole chunk could have for the price of a save. */
  private split(chunk: number, bank: number, closedClear: Mask): void {
    const { stretches, chunks } = this;
    const { affinityFirst, affinitySecond, affinityWeight } = stretches;
    const { start, members } = chunks.stretches;
    const subchunks = this.sharedSubchunks();
    const { sets, clear, cutAffinities } = subchunks;
    const units = chunks.units[chunk];
    const open = this.masks.placesIn(this.open[bank], units);
    let cost = 0;
    for (let at = start[chunk]; at < start[chunk + 1]; at++) {
      subchunks.separate(members[at], this.clearFor(members[at]) & open);
      if (!clear[members[at]]) cost += stretches.weight[members[at]];
    }
    const { innerAffinities } = chunks;
    sortHeaviestFirst(
      innerAffinities.members,
      innerAffinities.start[chunk],
      innerAffinities.start[chunk + 1],
      affinityWeight,
    );
    cutAffinities.length = 0;
    for (let at = innerAffinities.start[chunk]; at < innerAffinities.start[chunk + 1]; at++) {
      const affinity = innerAffinities.members[at];
      const first = sets.find(affinityFirst[affinity]);
      const second = sets.find(affinitySecond[affinity]);
      const common = clear[first] & clear[second];
      if (common) clear[sets.join(first, second)] = common;
      else {
        cutAffinities.push(affinity);
        cost += affinityWeight[affinity];
      }
    }
    if (closedClear && cost > this.savePrice) {
      this.bringIntoUse(bank, this.masks.span(lowestBit(closedClear), units));
      this.place(chunk);
    } else this.placeSubchunks(chunk, subchunks);
  }

  private placeSubchunks(chunk: number, subchunks: Subchunks): void {
    const { affinityFirst, affinitySecond } = this.stretches;
    const { start, members } = this.chunks.stretches;
    const { outerAffinities } = this.chunks;
    for (let at = start[chunk + 1] - 1; at >= start[chunk]; at--) subchunks.listStretch(members[at]);
    for (let at = outerAffinities.start[chunk + 1] - 1; at >= outerAffinities.start[chunk]; at--) {
      const end = outerAffinities.members[at];
      subchunks.listEnd(end, this.stretchAt(end));
    }
    while (subchunks.cutAffinities.length > 0) {
      const affinity = subchunks.cutAffinities.pop();
      subchunks.listEnd(2 * affinity + 1, affinitySecond[affinity]);
      subchunks.listEnd(2 * affinity, affinityFirst[affinity]);
    }
    for (let at = start[chunk]; at < start[chunk + 1]; at++) {
      const subchunk = members[at];
      if (subchunks.firstStretch[subchunk] !== NONE && subchunks.clear[subchunk])
        this.placeSubchunk(subchunk, subchunks);
    }
  }

  private placeSubchunk(subchunk: number, { clear, nextStretch, firstEnd, nextEnd }: Subchunks): void {
    const { weight } = this.stretches;
    this.scored = this.masks.none;
    for (let stretch = subchunk; stretch !== NONE; stretch = nextStretch[stretch])
      this.favorFixed(stretch, weight[stretch]);
    for (let end = firstEnd[subchunk]; end !== NONE; end = nextEnd[end]) this.favorNeighbor(end);
    let choice = clear[subchunk];
    let bit = this.bestScored(choice);
    if (bit === NONE) {
      for (let stretch = subchunk; stretch !== NONE; stretch = nextStretch[stretch])
        choice = this.unwantedIn(choice, stretch);
      if (this.preferred) choice = choice & this.preferred[this.chunks.chunkOf[subchunk]] || choice;
      bit = lowestBit(choice);
    }
    for (let stretch = subchunk; stretch !== NONE; stretch = nextStretch[stretch]) this.give(stretch, bit);
  }
}
