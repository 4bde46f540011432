import type { Instruction, MachineFunction, SlotInfo, Target } from '@spillway/ir';
import type { ControlFlow } from './control-flow.js';
import type { LiveRanges } from './live-ranges.js';

export enum Saved {
  /** The slot holds the value when the block is entered. */
  OnEntry = 1,
  /** The slot holds it from its definition on, or from just after the block's entry. */
  Within = 2,
}

/**
 * What spilling hands to colouring: where each value is in a register, and where in memory. The kept gaps and the
 * occupied registers fit every bank at every point.
 */
export interface Residency {
  /** 1 for each gap that stays in a register. */
  readonly kept: Uint8Array;
  /** `Saved` flags of each segment. One with a dropped gap is saved, unless its value is rematerialised. */
  readonly saved: Uint8Array;
  /** For each value that is recomputed and never stored, the instructions that do it, in order. */
  readonly recipes: readonly (readonly Instruction[] | undefined)[];
  /** Values with the same web are never live together and gain from sharing a register. */
  readonly web: Int32Array;
  readonly slotOf: Int32Array;
  /** For a phi of a sealed block whose inputs cannot be put straight into its own slot, the slot that they go to. */
  readonly transferSlots: ReadonlyMap<number, number>;
  readonly slots: readonly SlotInfo[];
  /** 1 for each block that should run without a frame, and so without callee-saved registers. */
  readonly frameless: Uint8Array;
  /** What the first use of a callee-saved register costs. */
  readonly savePrice: number;
}

/** A function in SSA form whose pressure fits, as `spill-code` makes it and `tree-scan-color` takes it. Opaque to users. */
export interface SpilledFunction {
  readonly fn: MachineFunction;
  readonly target: Target;
  readonly flow: ControlFlow;
  readonly ranges: LiveRanges;
  readonly residency: Residency;
}
