/**
 * Late uses, operands on the stack and reserved registers are rewritten into ordinary instructions before the passes,
 * and put back afterwards, so that no spiller or colourer needs to know them:
 *
 *     r[stack] = f a[stack], b[late, memory], c[late], sp        stack.store a
 *                                                                c'[tied] = f c
 *                                                                late.keep b[memory]
 *                                                                r = stack.reload
 *
 * A tied result that nobody reads keeps a register intact. A use just after the instruction keeps a value alive through
 * it, and undoing the edits before that use shows where it was. Linear, but for the search for witnesses.
 */
import type { Instruction, MachineFunction, Operand, SlotInfo } from '@spillway/ir';

/** Opaque to users. */
export interface Lowering {
  readonly original: MachineFunction;
  /** Has the same blocks, edges and phis. It is the original if only stack maps are needed. */
  readonly fn: MachineFunction;
  readonly rewrite?: Rewrite;
}

/** What an added instruction stands for. */
export enum Added {
  Store,
  Reload,
  /** A reload from a slot that never changes, so that it may be repeated, and read in place. */
  Argument,
  Keep,
  Copy,
}

export const ADDED_OPCODES = ['stack.store', 'stack.reload', 'stack.argument', 'late.keep', 'copy'];

export interface Rewrite {
  /** For each new instruction, the original one, or `NONE`. */
  readonly origin: Int32Array;
  /** For each new operand, the original one that it stands for, or `NONE`. */
  readonly operandOrigin: Int32Array;
  /** The original operands that are on the stack, each with its index in `slots`. */
  readonly slotOf: ReadonlyMap<Operand, number>;
  readonly slots: readonly SlotInfo[];
  /** The late uses that only name a constant, each with its instruction. */
  readonly constantOf: ReadonlyMap<Operand, Instruction>;
}
