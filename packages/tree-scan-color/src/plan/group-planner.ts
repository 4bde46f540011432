/**
 * Plans the values of each group into consecutive registers, before any other value can stand in the way. The hottest
 * group takes the base that costs the fewest moves, and gives its chunks their registers for their whole lives:
 *
 *     a, b = ld2       a and b take v0 and v1
 *     c = add a        tied, so c follows into v0
 *     st2 c, d         which settles this group, and d takes v1 if b has left it
 *
 * What hangs together like this is placed next, breadth first. A base is judged with one group of lookahead. Each
 * chunk is tried a few times at most, so the time is linear in the points, times the registers for each seat.
 */
import { bytes, floats } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import { lowestBit, withoutLowest, type Mask, type MaskArray } from '@spillway/ir/internal';
import type { Planner } from './planner.js';
import type { PlannedGroup, Seat } from './stretches.js';

/** How many of a chunk's other groups a base is judged by, and how many groups may try to place one chunk. */
const MOST_TRIES = 4;
/** How much a move counts that is only likely. */
const LIKELY = 0.5;
/** As a share of a move, for taking a register that another stretch would like. */
const WANTED = 0.1;

interface Membership {
  readonly group: PlannedGroup;
  readonly offset: number;
}

export class GroupPlanner {
  private readonly memberships = new Map<number, Membership[]>();
  private readonly tries: Uint8Array;
  private readonly done = new Set<PlannedGroup>();
  /** Of each base of the group that is being placed. */
  private readonly cost: Float64Array;
  private readonly hottestFirst: readonly PlannedGroup[];

  constructor(
    private readonly planner: Planner,
    /** 1 for each chunk that has its register. */
    private readonly placed: Uint8Array,
  ) {
    this.tries = bytes(placed.length);
    this.cost = floats(planner.masks.capacity);
    this.hottestFirst = planner.stretches.groups.toSorted(
      (a, b) => b.weight - a.weight || b.seats.length - a.seats.length,
    );
    for (const group of this.hottestFirst) {
      for (const { stretch, offset } of group.seats) {
        if (stretch === NONE) continue;
        const chunk = planner.chunks.chunkOf[stretch];
        if (!this.memberships.get(chunk)?.push({ group, offset })) this.memberships.set(chunk, [{ group, offset }]);
      }
    }
  }

  run(): void {
    for (const first of this.hottestFirst) {
      // Colder groups wait for their own turn.
      const least = first.weight * LIKELY;
      const reached = this.place(first);
      for (const chunk of reached) {
        for (const { group } of this.memberships.get(chunk) ?? [])
          if (group.weight >= least) reached.push(...this.place(group));
        for (const { neighbor, weight } of this.neighborsOf(chunk)) {
          if (weight >= least) reached.push(...this.follow(this.planner.chunks.chunkOf[neighbor]));
        }
      }
    }
  }

  /** The stretches without a register yet that the chunk has affinities with. */
  private neighborsOf(chunk: number): { neighbor: number; weight: number }[] {
    const { planner } = this;
    const { start, members } = planner.chunks.outerAffinities;
    return Array.from(members.subarray(start[chunk], start[chunk + 1]), (end) => ({
      neighbor: planner.stretchAt(end ^ 1),
      weight: planner.stretches.affinityWeight[end >> 1],
    })).filter(({ neighbor }) => planner.bit[neighbor] === NONE);
  }

  /** Places a chunk beside one that has its register. Returns the chunks that were placed. */
  private follow(chunk: number): number[] {
    const own = this.memberships.get(chunk);
    if (own) return this.place(own[0].group);
    if (!this.mayTry(chunk)) return [];
    this.tries[chunk]++;
    if (!this.planner.place(chunk, true)) return [];
    this.placed[chunk] = 1;
    return [chunk];
  }

  private mayTry(chunk: number): boolean {
    return !this.placed[chunk] && this.tries[chunk] < MOST_TRIES;
  }

  /** Adds the price to each base at which the place `offset` further on is not among the good ones. */
  private charge(group: PlannedGroup, good: Mask, offset: number, price: number): void {
    const bad = group.bases & ~this.planner.masks.shift(good, -offset);
    for (let left = bad; left; left = withoutLowest(left)) this.cost[lowestBit(left)] += price;
  }

  /** Where the seat's operand displaces nothing. */
  private clearFor({ stretch, units, from, to }: Seat, taken: MaskArray): Mask {
    const { masks, bit } = this.planner;
    let free = masks.all;
    for (let point = from; point < to; point++) free &= ~taken[point];
    return (
      masks.placesIn(free, units) | (stretch === NONE || bit[stretch] === NONE ? masks.none : masks.bit(bit[stretch]))
    );
  }

  private chargeSeat(group: PlannedGroup, seat: Seat): void {
    const { planner } = this;
    const { masks } = planner;
    const { stretch, offset, units } = seat;
    this.charge(group, masks.placesIn(planner.open[group.bank], units), offset, planner.savePrice);
    this.charge(group, this.clearFor(seat, planner.busy), offset, group.weight);
    this.charge(group, this.clearFor(seat, planner.wanted), offset, WANTED * group.weight);
    if (stretch === NONE) return;
    const chunk = planner.chunks.chunkOf[stretch];
    if (this.placed[chunk]) this.charge(group, masks.bit(planner.bit[stretch]), offset, group.weight);
    if (!this.mayTry(chunk)) return;
    this.charge(group, planner.clearFor(stretch), offset, LIKELY * group.weight);
    this.charge(group, planner.clearForChunk(chunk), offset, LIKELY * group.weight);
    planner.weigh(chunk);
    for (let left = group.bases; left; left = withoutLowest(left))
      this.cost[lowestBit(left)] -= planner.scoreOf(lowestBit(left) + offset);
    for (const { neighbor, weight } of this.neighborsOf(chunk).slice(0, MOST_TRIES))
      this.charge(group, planner.clearFor(neighbor), offset, LIKELY * weight);
    for (const other of this.memberships.get(chunk)?.slice(0, MOST_TRIES) ?? []) {
      if (!this.done.has(other.group))
        this.charge(group, masks.shift(this.freeBases(other.group), other.offset), offset, LIKELY * other.group.weight);
    }
  }

  /** The bases at which the group would need no move, as things stand. */
  private freeBases({ bases, seats }: PlannedGroup): Mask {
    const { planner } = this;
    return seats.reduce((free, seat) => {
      const { stretch } = seat;
      let good = this.clearFor(seat, planner.busy);
      if (stretch !== NONE)
        good &= planner.bit[stretch] === NONE ? planner.clearFor(stretch) : planner.masks.bit(planner.bit[stretch]);
      return free & planner.masks.shift(good, -seat.offset);
    }, bases);
  }

  /** Returns the chunks that were placed. */
  private place(group: PlannedGroup): number[] {
    if (this.done.has(group)) return [];
    this.done.add(group);
    this.cost.fill(0);
    for (const seat of group.seats) this.chargeSeat(group, seat);
    let base = lowestBit(group.bases);
    for (let left = group.bases; left; left = withoutLowest(left))
      if (this.cost[lowestBit(left)] < this.cost[base]) base = lowestBit(left);
    const chunks = group.seats.flatMap((seat) => this.seatChunk(seat, base + seat.offset));
    for (const seat of group.seats) this.reserve(group, seat, base + seat.offset);
    return chunks;
  }

  private seatChunk({ stretch }: Seat, bit: number): number[] {
    const { planner } = this;
    const chunk = stretch === NONE ? NONE : planner.chunks.chunkOf[stretch];
    if (chunk === NONE || !this.mayTry(chunk)) return [];
    this.tries[chunk]++;
    if (!(planner.clearForChunk(chunk) & planner.masks.bit(bit))) return [];
    planner.giveChunk(chunk, bit);
    this.placed[chunk] = 1;
    return [chunk];
  }

  /** Keeps others out of a seat that will be filled by a move or a reload, unless its stretch may yet come there. */
  private reserve({ bank }: PlannedGroup, { stretch, units, from, to }: Seat, bit: number): void {
    const { planner } = this;
    const taken = planner.masks.span(bit, units);
    planner.bringIntoUse(bank, taken);
    if (stretch !== NONE && planner.bit[stretch] === NONE) {
      if (!planner.seatOf.has(stretch)) planner.seatOf.set(stretch, bit);
    } else for (let point = from; point < to; point++) planner.busy[point] |= taken;
  }
}
