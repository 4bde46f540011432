/**
 * Improves a plan by local search. For each regret, the greatest first, a *strand* takes the register that would mend
 * it: the stretch with all that hang on to it by affinities in the same register. Strands in the way move to a clear
 * register, or else into the one that was left, and may push others on in turn, as in a Kempe chain:
 *
 *     r0  ──a──  ───b───        r0  ──a──  ──c──        `c` wanted to follow `a`,
 *     r1         ──c──    ⇒     r1         ───b───      and `b` did not mind
 *
 * The change is kept if the whole plan then costs less. If not, it is tried again with strands that end at light
 * affinities. It needs masks of one word, and leaves banks with widths or groups alone. The work is counted, and ends
 * at a multiple of the function's size.
 */
import { IntList, ints } from '@spillway/arrays';
import { encodingOf, MAX_BANK_SIZE, NONE } from '@spillway/ir';
import { lowestBit, withoutLowest, type Mask, type MaskArray } from '@spillway/ir/internal';
import type { PreparedFunction } from '../prepare.js';
import type { Chunks } from './chunks.js';
import { PlanCost } from './plan-cost.js';
import type { Plan } from './planner.js';
import { findRegrets, type Regrets } from './regrets.js';
import type { Stretches } from './stretches.js';

/** Points visited for each point of a stretch and each unit of effort, and for any function however small. */
const WORK_PER_POINT = 6;
const LEAST_WORK = 3000;
/** For size, cold code counts as much as hot, so the last regrets are worth more. */
const WORK_FOR_SIZE = 2;
/** The table of who holds each register at each point may have this many entries. */
const MOST_ENTRIES = 1 << 24;
/** How many registers are tried for one regret, and how many strands may be pushed aside for one. */
const MOST_TARGETS = 8;
const MOST_PUSHED = 24;
const EPSILON = 1e-9;

class Refiner {
  private readonly bit: Int32Array;
  private readonly busy: MaskArray;
  /** The stretch in each register at each point; right only where `busy` has the register. */
  private readonly holder: Int32Array;
  /** The registers that each stretch could have if it were alone; 0 until that is asked. */
  private readonly allowed: Int32Array;
  /** The attempt that last moved each stretch, and the registers that its whole strand was refused in this pass. */
  private readonly movedIn: Int32Array;
  private readonly refused: Int32Array;
  /** The stretches of this attempt, strand after strand, and the registers that they had. */
  private readonly moved = new IntList();
  private readonly formerBit = new IntList();
  private readonly strandEnds = new IntList();
  private attempt = 0;

  private mostPushed = MOST_PUSHED;
  /** By how much the cost may be up while later strands can still win that back. */
  private slack = 0;

  private rise = 0;
  /** Whether the first strand of the last attempt gained by its move. */
  private paid = false;
  /** Strands end at affinities that are lighter than the first. The second is the lightest that one has followed. */
  private leastWeight = 0;
  private lightest = Infinity;

  constructor(
    private readonly stretches: Stretches,
    { bit, busy }: Plan,
    private readonly cost: PlanCost,
    registerCount: number,
    private readonly shortRegisters: Int32Array,
    public work: number,
  ) {
    this.bit = bit;
    this.busy = busy;
    this.holder = ints(registerCount * busy.length);
    this.allowed = ints(stretches.count);
    this.movedIn = ints(stretches.count);
    this.refused = ints(stretches.count);
    for (let stretch = 0; stretch < stretches.count; stretch++) if (bit[stretch] !== NONE) this.record(stretch);
  }

  private record(stretch: number): void {
    const { holder } = this;
    const row = this.bit[stretch] * this.busy.length;
    for (let at = row + this.stretches.from[stretch], end = row + this.stretches.to[stretch]; at < end; at++)
      holder[at] = stretch;
  }

  private allowedFor(stretch: number): Mask {
    if (this.allowed[stretch] !== 0) return this.allowed[stretch];
    const { from, to, blocked, mask } = this.stretches;
    let allowed = mask[stretch];
    for (let point = from[stretch]; point < to[stretch]; point++) allowed &= ~blocked[point];
    return (this.allowed[stretch] = allowed);
  }

  private mark(stretch: number, bit: number, isBusy: boolean): void {
    const { busy } = this;
    const from = this.stretches.from[stretch];
    const to = this.stretches.to[stretch];
    if (bit === NONE) return;
    this.work -= to - from;
    if (isBusy) for (let point = from; point < to; point++) busy[point] |= 1 << bit;
    else for (let point = from; point < to; point++) busy[point] &= ~(1 << bit);
  }

  /** Adds the stretch's strand to `moved`, as far as it accepts one of `wanted`. */
  private gather(first: number, wanted: Mask): void {
    const { moved, movedIn, formerBit, bit, attempt } = this;
    const { ends, stretchAt } = this.cost;
    const { affinityWeight } = this.stretches;
    const own = bit[first];
    let next = moved.length;
    moved.push(first);
    movedIn[first] = attempt;
    for (; next < moved.length; next++) {
      const stretch = moved.items[next];
      formerBit.push(own);
      this.work -= 4;
      for (let at = ends.start[stretch]; own !== NONE && at < ends.start[stretch + 1]; at++) {
        const other = stretchAt[ends.members[at] ^ 1];
        const weight = affinityWeight[ends.members[at] >> 1];
        if (bit[other] !== own || movedIn[other] === attempt || weight < this.leastWeight) continue;
        if (!(this.allowedFor(other) & wanted)) continue;
        if (weight < this.lightest) this.lightest = weight;
        movedIn[other] = attempt;
        moved.push(other);
      }
    }
    this.strandEnds.push(moved.length);
  }

  private recolor(start: number, end: number, bit: number): number {
    let rise = 0;
    for (let at = start; at < end; at++) rise += this.cost.change(this.moved.items[at], bit);
    return rise;
  }

  /** Takes the strands that hold the register anywhere along this one out of it. False if one has moved already. */
  private pushAside(start: number, end: number, bit: number): boolean {
    const { busy, moved, holder } = this;
    const { from, to } = this.stretches;
    for (let at = start; at < end; at++) {
      const stretch = moved.items[at];
      for (let point = from[stretch]; point < to[stretch]; point++) {
        if (!(busy[point] & (1 << bit))) continue;
        const other = holder[bit * busy.length + point];
        if (this.movedIn[other] === this.attempt || this.strandEnds.length > this.mostPushed) return false;
        const first = moved.length;
        this.gather(other, ~(1 << bit));
        for (let next = first; next < moved.length; next++) this.mark(moved.items[next], bit, false);
      }
    }
    return true;
  }

  private occupy(start: number, end: number): void {
    for (let at = start; at < end; at++) {
      this.mark(this.moved.items[at], this.bit[this.moved.items[at]], true);
      this.record(this.moved.items[at]);
    }
  }

  /** Of the clear registers, those worth weighing for a strand. */
  private candidates(start: number, end: number, clear: Mask): Mask {
    const { bornIn, endsIn, bank } = this.stretches;
    const { ends, stretchAt, free } = this.cost;
    let liked = 0;
    for (let at = start; at < end; at++) {
      const stretch = this.moved.items[at];
      if (bornIn[stretch]) liked |= 1 << (bornIn[stretch] - 1);
      if (endsIn[stretch]) liked |= 1 << (endsIn[stretch] - 1);
      for (let next = ends.start[stretch]; next < ends.start[stretch + 1]; next++) {
        const bit = this.bit[stretchAt[ends.members[next] ^ 1]];
        if (bit !== NONE) liked |= 1 << bit;
      }
    }
    const own = bank[this.moved.items[start]];
    const cheap = clear & free[own] || clear;
    const short = cheap & this.shortRegisters[own] || cheap;
    return (clear & liked) | (short & -short);
  }

  /** Finds a register for a strand that was pushed aside. `vacated` is the one to push into if none is clear. */
  private settle(start: number, end: number, vacated: number): boolean {
    const { moved, busy } = this;
    const { from, to } = this.stretches;
    const former = this.formerBit.items[start];
    let allowed = ~(1 << former);
    let taken = 0;
    for (let at = start; at < end; at++) {
      const stretch = moved.items[at];
      allowed &= this.allowedFor(stretch);
      for (let point = from[stretch]; point < to[stretch]; point++) taken |= busy[point];
    }
    const clear = allowed & ~taken;
    const choices = clear ? this.candidates(start, end, clear) | (clear & (1 << vacated)) : allowed & (1 << vacated);
    if (choices === 0) return false;
    let best = NONE;
    let least = Infinity;
    for (let left = choices; left !== 0; left &= left - 1) {
      this.rise += this.recolor(start, end, lowestBit(left));
      if (this.rise >= least) continue;
      least = this.rise;
      best = lowestBit(left);
    }
    if (least > this.slack - EPSILON) return false;
    if (this.bit[moved.items[start]] !== best) this.rise += this.recolor(start, end, best);
    return clear !== 0 || this.pushAside(start, end, best);
  }

  /** The first `settled` stretches are in their new registers. With `lifted`, all have left their old ones. */
  private undo(settled: number, lifted: boolean): void {
    const { moved, formerBit, bit } = this;
    for (let at = 0; at < settled; at++) this.mark(moved.items[at], bit[moved.items[at]], false);
    for (let at = 0; at < moved.length; at++) {
      const stretch = moved.items[at];
      this.cost.restore(stretch, formerBit.items[at]);
      if (!lifted || formerBit.items[at] === NONE) continue;
      this.mark(stretch, formerBit.items[at], true);
      this.record(stretch);
    }
  }

  /** For a stretch that had no register to leave, one that is free where it would first be in the way. */
  private freeBeside(stretch: number, bit: number): number {
    const { from, to, mask } = this.stretches;
    let point = from[stretch];
    while (point + 1 < to[stretch] && !(this.busy[point] & (1 << bit))) point++;
    const free = mask[stretch] & ~this.busy[point];
    return free ? lowestBit(free) : bit;
  }

  private tryMove(stretch: number, target: number, leastWeight: number): boolean {
    const { moved, strandEnds } = this;
    const former = this.bit[stretch];
    const vacated = former === NONE ? this.freeBeside(stretch, target) : former;
    this.attempt++;
    this.leastWeight = leastWeight;
    this.lightest = Infinity;
    moved.length = this.formerBit.length = strandEnds.length = 0;
    this.gather(stretch, 1 << target);
    const own = moved.length;
    if (leastWeight === 0) for (let at = 0; at < own; at++) this.refused[moved.items[at]] |= 1 << target;
    this.rise = this.recolor(0, own, target);
    const pays = (this.paid = this.rise < this.slack - EPSILON);
    for (let at = 0; pays && at < own; at++) this.mark(moved.items[at], former, false);
    let fits = pays && this.pushAside(0, own, target);
    let settled = 0;
    for (let strand = 0; fits; strand++) {
      this.occupy(settled, strandEnds.items[strand]);
      settled = strandEnds.items[strand];
      if (strand + 1 === strandEnds.length && this.rise < -EPSILON) return true;
      fits =
        strand + 1 < strandEnds.length &&
        this.settle(settled, strandEnds.items[strand + 1], this.formerBit.items[settled] === target ? vacated : target);
    }
    this.undo(settled, pays);
    return false;
  }

  /** Returns whether anything improved. */
  mend(regrets: Regrets, frozenBanks: number): boolean {
    const { bit, refused } = this;
    let improved = false;
    refused.fill(0);
    for (const regret of regrets.greatestFirst()) {
      if (this.work < 0) break;
      const stretch = regrets.stretch.items[regret];
      const wanted = regrets.wanted.items[regret];
      if (frozenBanks & (1 << this.stretches.bank[stretch]) || (bit[stretch] !== NONE && wanted & (1 << bit[stretch])))
        continue;
      const light = regrets.gain[regret];
      const isCourtesy = regret >= regrets.firstCourtesy;
      this.slack = isCourtesy ? light : 0;
      this.mostPushed = isCourtesy ? Infinity : MOST_PUSHED;
      let left = wanted & this.allowedFor(stretch);
      for (let tries = 0; left !== 0 && tries < MOST_TARGETS; tries++, left &= left - 1) {
        const target = lowestBit(left);
        const wasRefused = !isCourtesy && (refused[stretch] & (1 << target)) !== 0;
        const mended =
          (!wasRefused && this.tryMove(stretch, target, 0)) ||
          ((wasRefused || this.lightest < light) &&
            !isCourtesy &&
            (!withoutLowest(wanted) || bit[stretch] === NONE) &&
            this.tryMove(stretch, target, light));
        improved ||= mended;
        // Of several registers that are wanted for the same reason, one that gains nothing speaks for all.
        if (mended || (!wasRefused && !this.paid)) break;
      }
    }
    return improved;
  }
}

/** Changes `plan` in place. `free` has the registers that cost no save, and `savePrice` is in moves. */
export function refinePlan(
  prepared: PreparedFunction,
  stretches: Stretches,
  chunks: Chunks,
  plan: Plan,
  free: MaskArray,
  savePrice: number,
  effort: number,
): void {
  const { masks, usable, widest, bankBase } = prepared.ranges.demand;
  if (masks.capacity > MAX_BANK_SIZE || usable.length > 32) return;
  let frozenBanks = 0;
  let registerCount = 0;
  for (let bank = 0; bank < usable.length; bank++) {
    if (widest[bank] > 1) frozenBanks |= 1 << bank;
    if (bankBase[bank] !== NONE) registerCount = Math.max(registerCount, 32 - Math.clz32(usable[bank]));
  }
  for (const { bank } of stretches.groups) frozenBanks |= 1 << bank;
  if (registerCount * plan.busy.length > MOST_ENTRIES) return;
  const encoding = encodingOf(prepared.fn, prepared.target);
  const cost = new PlanCost(prepared, stretches, plan.bit, free, savePrice);
  let regrets = findRegrets(stretches, chunks, plan.bit, cost, encoding);
  if (regrets.gain.length === 0) return;
  const shortRegisters = ints(usable.length).map((_, bank) => encoding.shortForms[0]?.registers?.[bank] ?? -1);
  let size = LEAST_WORK;
  for (let stretch = 0; stretch < stretches.count; stretch++)
    size += WORK_PER_POINT * (stretches.to[stretch] - stretches.from[stretch] + 4);
  const refiner = new Refiner(
    stretches,
    plan,
    cost,
    registerCount,
    shortRegisters,
    effort * size * (prepared.residency.objective === 'size' ? WORK_FOR_SIZE : 1),
  );
  for (let pass = 1; refiner.mend(regrets, frozenBanks) && refiner.work > 0 && pass <= 2 * effort; pass++)
    regrets = findRegrets(stretches, chunks, plan.bit, cost, encoding);
  for (let bank = 0; bank < usable.length; bank++) {
    if (frozenBanks & (1 << bank)) continue;
    plan.open[bank] = free[bank];
    for (let left = usable[bank] & ~free[bank]; left !== 0; left &= left - 1)
      if (cost.isUsed(bank, lowestBit(left))) plan.open[bank] |= left & -left;
  }
}
