/**
 * Chooses a preferred register for each stretch, for the scan to follow. There is no interference graph: one mask for
 * each point records the registers promised there, and a unit may take any register that is clear at all its points.
 * Since no point holds more stretches than a bank has registers, a pass is linear in the points.
 *
 * A unit that finds no clear register is split. Its links are taken from the heaviest down, as in Kruskal's
 * algorithm, and each joins two pieces if some register is clear for both, so the moves fall on the coldest links.
 *
 * The loops over a unit have methods of their own. V8 compiles a method in the middle of a huge unit's loop, and can
 * then enter and abandon that code for every later unit if more follows the loop.
 */
import { NONE } from '@spillway/ir';
import { copyOfInts, floats, ints, lowestBit } from '@spillway/ir/internal';
import { sortHeaviestFirst } from './heaviest-first.js';
import type { Pieces } from './pieces.js';
import type { Stretches } from './stretches.js';
import type { Units } from './units.js';

/** How far past a stretch to look for the register that is needed again soonest. */
const BEST_FIT_POINTS = 24;
/** How much a neighbour's wish counts while it has no register yet. */
const SECOND_HAND = 0.5;

export interface Plan {
  /** The bit of each stretch's register, or `NONE`. */
  readonly bit: Int32Array;
  /** At each point, the registers that are blocked or promised. */
  readonly busy: Int32Array;
  /** For each bank, the registers that cost no further save. */
  readonly open: Int32Array;
}

export class Planner implements Plan {
  readonly bit: Int32Array;
  readonly busy: Int32Array;
  readonly open: Int32Array;
  private saves = 0;
  private readonly score = floats(32);
  private scored = 0;

  constructor(
    private readonly stretches: Stretches,
    private readonly units: Units,
    /** At each point, the fixed registers that stretches there would like. */
    private readonly wanted: Int32Array,
    open: Int32Array,
    private readonly savePrice: number,
    private readonly sharedPieces: () => Pieces,
  ) {
    this.bit = ints(stretches.count).fill(NONE);
    this.busy = copyOfInts(stretches.blocked);
    this.open = copyOfInts(open);
  }

  /** In moves. */
  get savesCost(): number {
    return this.saves * this.savePrice;
  }

  /** The stretch at one end of a link, numbered as in `outerLinks`. The other end is `end ^ 1`. */
  private stretchAt(end: number): number {
    return end & 1 ? this.stretches.linkSecond[end >> 1] : this.stretches.linkFirst[end >> 1];
  }

  private clearFor(stretch: number): number {
    const { busy } = this;
    let taken = 0;
    for (let point = this.stretches.from[stretch], end = this.stretches.to[stretch]; point < end; point++)
      taken |= busy[point];
    return this.stretches.mask[stretch] & ~taken;
  }

  private clearForUnit(unit: number): number {
    const { start, members } = this.units.stretches;
    let clear = -1;
    for (let at = start[unit]; clear !== 0 && at < start[unit + 1]; at++) clear &= this.clearFor(members[at]);
    return clear;
  }

  private give(stretch: number, bit: number): void {
    const { busy } = this;
    this.bit[stretch] = bit;
    for (let point = this.stretches.from[stretch], end = this.stretches.to[stretch]; point < end; point++)
      busy[point] |= 1 << bit;
  }

  private giveUnit(unit: number, bit: number): void {
    const { start, members } = this.units.stretches;
    for (let at = start[unit]; at < start[unit + 1]; at++) this.give(members[at], bit);
  }

  private favor(bit: number, weight: number): void {
    if (bit === NONE) return;
    this.score[bit] = this.scored & (1 << bit) ? this.score[bit] + weight : weight;
    this.scored |= 1 << bit;
  }

  private favorFixed(stretch: number, weight: number): void {
    this.favor(this.stretches.bornIn[stretch] - 1, weight);
    this.favor(this.stretches.endsIn[stretch] - 1, weight);
  }

  private favorNeighbor(end: number): void {
    const neighbor = this.stretchAt(end ^ 1);
    const weight = this.stretches.linkWeight[end >> 1];
    if (this.bit[neighbor] !== NONE) this.favor(this.bit[neighbor], weight);
    else this.favorFixed(neighbor, SECOND_HAND * Math.min(weight, this.stretches.weight[neighbor]));
  }

  private favorOwnFixed(unit: number): void {
    const { start, members } = this.units.stretches;
    for (let at = start[unit]; at < start[unit + 1]; at++)
      this.favorFixed(members[at], this.stretches.weight[members[at]]);
  }

  private favorNeighbors(unit: number): void {
    const { start, members } = this.units.outerLinks;
    for (let at = start[unit]; at < start[unit + 1]; at++) this.favorNeighbor(members[at]);
  }

  private bestScored(clear: number): number {
    let best = NONE;
    for (let left = clear & this.scored; left !== 0; left &= left - 1) {
      const bit = lowestBit(left);
      if (best === NONE || this.score[bit] > this.score[best]) best = bit;
    }
    return best;
  }

  private clearForNeighbors(choices: number, unit: number): number {
    const { start, members } = this.units.outerLinks;
    let choice = choices;
    for (let at = start[unit]; at < start[unit + 1] && choice & (choice - 1); at++) {
      const neighbor = this.stretchAt(members[at] ^ 1);
      if (this.bit[neighbor] === NONE) choice = choice & this.clearFor(neighbor) || choice;
    }
    return choice;
  }

  private unwantedIn(choices: number, stretch: number): number {
    const { wanted } = this;
    let choice = choices;
    for (let point = this.stretches.from[stretch], end = this.stretches.to[stretch]; point < end; point++)
      choice = choice & ~wanted[point] || choice;
    return choice;
  }

  private unwantedInUnit(choices: number, unit: number): number {
    const { start, members } = this.units.stretches;
    let choice = choices;
    for (let at = start[unit]; at < start[unit + 1] && choice & (choice - 1); at++)
      choice = this.unwantedIn(choice, members[at]);
    return choice;
  }

  /** With nothing to gain for itself, a unit stays out of the way of others. */
  private leastHarmful(clear: number, unit: number): number {
    const { busy, units } = this;
    let choice = this.unwantedInUnit(this.clearForNeighbors(clear, unit), unit);
    const end = this.stretches.to[units.stretches.members[units.stretches.start[unit + 1] - 1]];
    const limit = units.urgent[unit] ? end : Math.min(end + BEST_FIT_POINTS, busy.length);
    for (let point = end; point < limit && choice & (choice - 1); point++) choice = choice & busy[point] || choice;
    return lowestBit(choice);
  }

  /** With `onlyIfFavored`, a unit that cannot have a register that it wants is left for later, and the answer is false. */
  place(unit: number, onlyIfFavored = false): boolean {
    const { stretches, units } = this;
    const { start, members } = units.stretches;
    const bank = stretches.bank[members[start[unit]]];
    const clear = this.clearForUnit(unit);
    if ((clear & this.open[bank]) === 0) {
      if (!onlyIfFavored) this.split(unit, bank, clear);
      return !onlyIfFavored;
    }
    this.scored = 0;
    this.favorOwnFixed(unit);
    this.favorNeighbors(unit);
    let bit = this.bestScored(clear & this.open[bank]);
    if (bit === NONE && onlyIfFavored) return false;
    if (bit === NONE) bit = this.leastHarmful(clear & this.open[bank], unit);
    this.giveUnit(unit, bit);
    return true;
  }

  /** `closedClear` has the registers that the whole unit could have for the price of a save. */
  private split(unit: number, bank: number, closedClear: number): void {
    const { stretches, units } = this;
    const { linkFirst, linkSecond, linkWeight } = stretches;
    const { start, members } = units.stretches;
    const pieces = this.sharedPieces();
    const { sets, clear, cutLinks } = pieces;
    let cost = 0;
    for (let at = start[unit]; at < start[unit + 1]; at++) {
      pieces.separate(members[at], this.clearFor(members[at]) & this.open[bank]);
      if (clear[members[at]] === 0) cost += stretches.weight[members[at]];
    }
    const { innerLinks } = units;
    sortHeaviestFirst(innerLinks.members, innerLinks.start[unit], innerLinks.start[unit + 1], linkWeight);
    cutLinks.length = 0;
    for (let at = innerLinks.start[unit]; at < innerLinks.start[unit + 1]; at++) {
      const link = innerLinks.members[at];
      const first = sets.find(linkFirst[link]);
      const second = sets.find(linkSecond[link]);
      const common = clear[first] & clear[second];
      if (common !== 0) clear[sets.join(first, second)] = common;
      else {
        cutLinks.push(link);
        cost += linkWeight[link];
      }
    }
    if (closedClear !== 0 && cost > this.savePrice) {
      this.open[bank] |= closedClear & -closedClear;
      this.saves++;
      this.place(unit);
    } else this.placePieces(unit, pieces);
  }

  private placePieces(unit: number, pieces: Pieces): void {
    const { linkFirst, linkSecond } = this.stretches;
    const { start, members } = this.units.stretches;
    const { outerLinks } = this.units;
    for (let at = start[unit + 1] - 1; at >= start[unit]; at--) pieces.listStretch(members[at]);
    for (let at = outerLinks.start[unit + 1] - 1; at >= outerLinks.start[unit]; at--) {
      const end = outerLinks.members[at];
      pieces.listEnd(end, this.stretchAt(end));
    }
    while (pieces.cutLinks.length > 0) {
      const link = pieces.cutLinks.pop();
      pieces.listEnd(2 * link + 1, linkSecond[link]);
      pieces.listEnd(2 * link, linkFirst[link]);
    }
    for (let at = start[unit]; at < start[unit + 1]; at++) {
      const piece = members[at];
      if (pieces.firstStretch[piece] !== NONE && pieces.clear[piece] !== 0) this.placePiece(piece, pieces);
    }
  }

  private placePiece(piece: number, { clear, nextStretch, firstEnd, nextEnd }: Pieces): void {
    const { weight } = this.stretches;
    this.scored = 0;
    for (let stretch = piece; stretch !== NONE; stretch = nextStretch[stretch])
      this.favorFixed(stretch, weight[stretch]);
    for (let end = firstEnd[piece]; end !== NONE; end = nextEnd[end]) this.favorNeighbor(end);
    let choice = clear[piece];
    let bit = this.bestScored(choice);
    if (bit === NONE) {
      for (let stretch = piece; stretch !== NONE; stretch = nextStretch[stretch])
        choice = this.unwantedIn(choice, stretch);
      bit = lowestBit(choice);
    }
    for (let stretch = piece; stretch !== NONE; stretch = nextStretch[stretch]) this.give(stretch, bit);
  }
}
