import type { IntList } from '@spillway/arrays';
import type { Bank } from '@spillway/ir';
import type { Mask, MaskArray } from '@spillway/ir/internal';

/**
 * A stretch is a value's unbroken stay in a register within one block. An affinity joins two stretches that cost a move
 * unless they share a register. A value that is in a register for one instruction only has no stretch, unless the
 * instruction has a short form.
 */
export interface Stretches {
  count: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly bank: Uint8Array;
  readonly units: Uint8Array;
  /** The places that all its operands accept. */
  readonly mask: MaskArray;
  /** That of its block. */
  readonly weight: Float64Array;
  /** The fixed register that it begins in, and the one that it ends in, plus one; 0 for none. */
  readonly bornIn: Int32Array;
  readonly endsIn: Int32Array;
  /** 1 if it is live at either end of its block or across a clobber, so that its choice is narrower than it looks. */
  readonly exposed: Uint8Array;

  affinityCount: number;
  readonly affinityFirst: Int32Array;
  readonly affinitySecond: Int32Array;
  readonly affinityWeight: Float64Array;
  /** 1 where the two are of one web, so that all the stretches joined by such affinities can have one register. */
  readonly affinityJoins: Uint8Array;

  /** The stretch that each entry segment starts with, and the one that follows each operand; or `NONE`. */
  readonly atEntry: Int32Array;
  readonly afterOperand: Int32Array;
  /** At each point, the registers that fixed operands and clobbers take. */
  readonly blocked: MaskArray;
  readonly groups: PlannedGroup[];
  /** Instructions whose size depends on these stretches' registers; undefined unless asked for. */
  readonly forms: FormSites | undefined;
}

/** A member of a group: the stretch that should be there, or `NONE`, and the points at which the operand takes its place. */
export interface Seat {
  readonly stretch: number;
  readonly offset: number;
  readonly units: number;
  readonly from: number;
  readonly to: number;
}

export interface PlannedGroup {
  readonly bank: Bank;
  readonly bases: Mask;
  /** That of its block, which is what a move into or out of a seat costs. */
  readonly weight: number;
  readonly seats: readonly Seat[];
}

/** Each site's operands are its result, or `NONE`, and then the rest: a stretch, `NONE`, or below that a fixed register. */
export interface FormSites {
  readonly forms: IntList;
  readonly operandStart: IntList;
  readonly operands: IntList;
}

/** Turns a fixed register into an operand of a site, and back. */
export const fixedOperand = (register: number): number => -2 - register;
