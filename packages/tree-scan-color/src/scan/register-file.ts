import { ints } from '@spillway/arrays';
import {
  bankOfRegister,
  bitOfRegister,
  NONE,
  registerAt,
  registerLocation,
  slotLocation,
  type Bank,
  type Location,
  type Register,
  type RegisterClass,
  type Value,
} from '@spillway/ir';
import { lowestBit, registerLimit, withoutLowest, type Mask, type MaskArray, type Masks } from '@spillway/ir/internal';
import { snuggestPlaces, widestOf } from '../places.js';
import type { Plan } from '../plan/planner.js';
import type { Stretches } from '../plan/stretches.js';
import type { PreparedFunction } from '../prepare.js';
import { EditLog } from './edit-log.js';
import { ParallelMove } from './parallel-move.js';

/** Which value is in which register at the scan's current place, and the means to change that. */
export class RegisterFile {
  readonly masks: Masks;
  readonly registerOf: Int32Array;
  /** The value in each unit that is held. */
  readonly holder: Int32Array;
  readonly unitsOf: Uint8Array;
  /** The most units of any value. At 1, as it mostly is, no width is looked up. */
  readonly widest: number;
  /** For each bank, the usable registers that hold nothing. */
  readonly free: MaskArray;
  /** The stretch that each value is in, or is about to begin; `NONE` if it needs a register for one instruction only. */
  readonly stretchOf: Int32Array;
  /** The instruction, plus one, after which each value no longer needs its register. */
  readonly leavesAt: Int32Array;
  readonly log: EditLog;
  readonly mover: ParallelMove;
  /** Whether the current place should keep off the callee-saved registers. */
  frameless = false;
  /** For each bank and width, the largest class of any value. */
  private readonly largestClass: RegisterClass[][];

  constructor(
    readonly prepared: PreparedFunction,
    readonly stretches: Stretches,
    readonly plan: Plan,
  ) {
    const { fn, target, ranges } = prepared;
    this.masks = ranges.demand.masks;
    this.registerOf = ints(fn.valueCount).fill(NONE);
    this.holder = ints(registerLimit(target)).fill(NONE);
    this.unitsOf = ranges.valueUnits;
    this.widest = widestOf(ranges);
    this.free = this.masks.copy(ranges.demand.usable);
    this.stretchOf = ints(fn.valueCount);
    this.leavesAt = ints(fn.valueCount);
    this.log = new EditLog(prepared);
    this.mover = new ParallelMove(target, this.log);
    this.largestClass = target.banks.map(() => [NONE, NONE, NONE, NONE, NONE]);
    for (let value = 0; value < fn.valueCount; value++) {
      const { bank, size, units = 1 } = target.classes[fn.valueClass[value]];
      const largest = this.largestClass[bank][units];
      if (largest === NONE || size > target.classes[largest].size)
        this.largestClass[bank][units] = fn.valueClass[value];
    }
  }

  bankOf(value: Value): Bank {
    return this.prepared.ranges.valueBank[value];
  }

  /** The units that the value takes if it is in that register. */
  span(value: Value, register: Register): Mask {
    return this.widest === 1 ? this.masks.of(register) : this.masks.span(bitOfRegister(register), this.unitsOf[value]);
  }

  /** Where the value could be among these units. */
  placesFor(value: Value, units: Mask): Mask {
    return this.widest === 1 ? units : this.masks.placesIn(units, this.unitsOf[value]);
  }

  put(value: Value, register: Register): void {
    this.registerOf[value] = register;
    this.holder[register] = value;
    if (this.widest > 1) this.holder.fill(value, register, register + this.unitsOf[value]);
    this.free[bankOfRegister(register)] &= ~this.span(value, register);
  }

  release(value: Value): void {
    const register = this.registerOf[value];
    if (register === NONE) return;
    this.registerOf[value] = NONE;

    this.free[bankOfRegister(register)] |= this.span(value, register);
  }

  /** The registers of the bank that hold a value. */
  held(bank: Bank): Mask {
    return this.prepared.ranges.demand.usable[bank] & ~this.free[bank];
  }

  releaseBank(bank: Bank): void {
    for (let left = this.held(bank); left; left = this.held(bank))
      this.release(this.holder[registerAt(bank, lowestBit(left))]);
  }

  /** The value's register as a mask, which is empty if it has none. */
  current(value: Value): Mask {
    return value < 0 || this.registerOf[value] === NONE ? this.masks.none : this.masks.of(this.registerOf[value]);
  }

  /** The value's planned register as a mask, which is empty if it has none. */
  wish(value: Value): Mask {
    const stretch = this.stretchOf[value];
    return stretch === NONE || this.plan.bit[stretch] === NONE
      ? this.masks.none
      : this.masks.bit(this.plan.bit[stretch]);
  }

  /** The units that cost no save here. */
  cheap(bank: Bank): Mask {
    const open = this.plan.open[bank];
    return this.frameless ? open & ~this.prepared.ranges.demand.calleeSaved[bank] : open;
  }

  /** The bit among `choices` that the plan leaves clear for longest from `point`, a point of the bank, onwards. */
  pick(value: Value, bank: Bank, choices: Mask, point: number): number {
    const { busy, open } = this.plan;
    const stretch = this.stretchOf[value];
    const { masks } = this;
    const units = this.unitsOf[value];
    let best =
      choices & masks.placesIn(this.cheap(bank), units) || choices & masks.placesIn(open[bank], units) || choices;
    const end = stretch === NONE ? point + 1 : this.stretches.to[stretch];
    for (let at = point; at < end && withoutLowest(best); at++) best = best & masks.placesIn(~busy[at], units) || best;
    if (stretch !== NONE && this.stretches.endsIn[stretch])
      best = best & this.masks.bit(this.stretches.endsIn[stretch] - 1) || best;
    if (stretch !== NONE) best = best & this.stretches.mask[stretch] || best;
    const widest = this.prepared.ranges.demand.widest[bank];
    if (units < widest) best = best & snuggestPlaces(masks, this.free[bank], units, widest) || best;
    open[bank] |= masks.span(lowestBit(best), units);
    return lowestBit(best);
  }

  /** Whether a copy keeps only a part of its source, so that the result's class will do to carry it. */
  narrows(source: Value, result: Value): boolean {
    const { fn, target } = this.prepared;
    const from = target.classes[fn.valueClass[source]];
    const to = target.classes[fn.valueClass[result]];
    return to.size < from.size && to.alignment <= from.alignment;
  }

  /** Queues a move of the value from a register or, if that is `NONE`, from its slot or recipe. */
  queueMove(value: Value, from: Register, to: Location, registerClass: RegisterClass): void {
    const { recipes, slotOf } = this.prepared.residency;
    if (from !== NONE) this.mover.add(registerLocation(from), to, registerClass);
    else if (recipes[value]) this.mover.add(NONE, to, registerClass, recipes[value]);
    else this.mover.add(slotLocation(slotOf[value]), to, registerClass);
  }

  /** Runs the queued moves, all of one bank, and leaves every value that is held where it is. */
  runMovesAroundHeld(bank: Bank): void {
    for (let left = this.held(bank); left; left = withoutLowest(left)) {
      const value = this.holder[registerAt(bank, lowestBit(left))];
      this.mover.declare(this.registerOf[value], this.unitsOf[value]);
    }
    this.runMoves(bank, this.held(bank));
  }

  /** Runs the queued moves, all of one bank, without harm to the registers in `preserved`. */
  runMoves(bank: Bank, preserved: Mask): void {
    if (this.mover.isEmpty) return;
    const usable = this.prepared.ranges.demand.usable[bank];
    this.mover.run(bank, {
      free: usable & ~preserved,
      cheap: this.cheap(bank),
      usable,
      largestClass: this.largestClass[bank],
    });
  }
}
