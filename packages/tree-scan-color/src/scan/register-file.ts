import { copyOfInts, ints } from '@spillway/arrays';
import {
  MAX_BANK_SIZE,
  NONE,
  registerLocation,
  slotLocation,
  type Bank,
  type Location,
  type Register,
  type RegisterClass,
  type Value,
} from '@spillway/ir';
import { lowestBit } from '@spillway/ir/internal';
import type { Plan } from '../plan/planner.js';
import type { Stretches } from '../plan/stretches.js';
import type { PreparedFunction } from '../prepare.js';
import { EditLog } from './edit-log.js';
import { ParallelMove } from './parallel-move.js';

/** Which value is in which register at the scan's current place, and the means to change that. */
export class RegisterFile {
  readonly registerOf: Int32Array;
  readonly holder: Int32Array;
  /** For each bank, the usable registers that hold nothing. */
  readonly free: Int32Array;
  /** The stretch that each value is in, or is about to begin; `NONE` if it needs a register for one instruction only. */
  readonly stretchOf: Int32Array;
  /** The instruction, plus one, after which each value no longer needs its register. */
  readonly leavesAt: Int32Array;
  readonly log: EditLog;
  readonly mover: ParallelMove;
  /** Whether the current place should keep off the callee-saved registers. */
  frameless = false;
  private readonly widestClass: Int32Array;
  private readonly calleeSaved: readonly number[];

  constructor(
    readonly prepared: PreparedFunction,
    readonly stretches: Stretches,
    readonly plan: Plan,
  ) {
    const { fn, target, ranges } = prepared;
    this.registerOf = ints(fn.valueCount).fill(NONE);
    this.holder = ints(target.banks.length * MAX_BANK_SIZE).fill(NONE);
    this.free = copyOfInts(ranges.demand.usable);
    this.stretchOf = ints(fn.valueCount);
    this.leavesAt = ints(fn.valueCount);
    this.log = new EditLog(prepared);
    this.mover = new ParallelMove(target, this.log);
    this.calleeSaved = target.conventions[fn.convention].calleeSaved;
    this.widestClass = ints(target.banks.length).fill(NONE);
    for (let value = 0; value < fn.valueCount; value++) {
      const { bank, size } = target.classes[fn.valueClass[value]];
      const widest = this.widestClass[bank];
      if (widest === NONE || size > target.classes[widest].size) this.widestClass[bank] = fn.valueClass[value];
    }
  }

  bankOf(value: Value): Bank {
    return this.prepared.ranges.valueBank[value];
  }

  put(value: Value, register: Register): void {
    this.registerOf[value] = register;
    this.holder[register] = value;
    this.free[register >> 5] &= ~(1 << register);
  }

  release(value: Value): void {
    const register = this.registerOf[value];
    if (register === NONE) return;
    this.registerOf[value] = this.holder[register] = NONE;
    this.free[register >> 5] |= 1 << register;
  }

  /** The registers of the bank that hold a value. */
  held(bank: Bank): number {
    return this.prepared.ranges.demand.usable[bank] & ~this.free[bank];
  }

  releaseBank(bank: Bank): void {
    for (let left = this.held(bank); left !== 0; left &= left - 1)
      this.release(this.holder[bank * MAX_BANK_SIZE + lowestBit(left)]);
  }

  /** The value's planned register as a mask; 0 if it has none. */
  wish(value: Value): number {
    const stretch = this.stretchOf[value];
    return stretch === NONE || this.plan.bit[stretch] === NONE ? 0 : 1 << this.plan.bit[stretch];
  }

  private cheap(bank: Bank): number {
    return this.plan.open[bank] & ~(this.frameless ? this.calleeSaved[bank] : 0);
  }

  /** The bit among `choices` that the plan leaves clear for longest from `point`, a point of the bank, onwards. */
  pick(value: Value, bank: Bank, choices: number, point: number): number {
    const { busy, open } = this.plan;
    const stretch = this.stretchOf[value];
    let best = choices & this.cheap(bank) || choices & open[bank] || choices;
    const end = stretch === NONE ? point + 1 : this.stretches.to[stretch];
    for (let at = point; at < end && best & (best - 1); at++) best = best & ~busy[at] || best;
    if (stretch !== NONE && this.stretches.endsIn[stretch])
      best = best & (1 << (this.stretches.endsIn[stretch] - 1)) || best;
    if (stretch !== NONE) best = best & this.stretches.mask[stretch] || best;
    open[bank] |= best & -best;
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

  /** Runs the queued moves, all of one bank, without harm to the registers in `preserved`. */
  runMoves(bank: Bank, preserved: number): void {
    if (this.mover.isEmpty) return;
    const usable = this.prepared.ranges.demand.usable[bank];
    this.mover.run(bank, {
      free: usable & ~preserved,
      cheap: this.cheap(bank),
      usable,
      widestClass: this.widestClass[bank],
    });
  }
}
