import { InputError, type Instruction, type Objective, type SlotInfo } from '@spillway/ir';
import type { SpilledFunction } from '@spillway/liveness';
import type { LiveRanges } from './live-ranges.js';
import type { Placement } from './placement.js';

/**
 * What spilling hands to colouring: where each value is in a register, and where in memory. The kept gaps and the
 * occupied registers fit every bank at every point. Opaque to users.
 */
export interface Residency extends Placement {
  /** The most registers of each bank that any point takes. */
  readonly peak: Int32Array;
  /** For each value that is recomputed and never stored, the instructions that do it, in order. */
  readonly recipes: readonly (readonly Instruction[] | undefined)[];
  /** Values with the same web are never live together and gain from sharing a register. */
  readonly web: Int32Array;
  readonly slotOf: Int32Array;
  /** For a phi behind an edge with no place for code, whose inputs cannot be put straight into its own slot, the slot that they go to. */
  readonly transferSlots: ReadonlyMap<number, number>;
  readonly slots: readonly SlotInfo[];
  /** 1 for each block that should run without a frame, and so without callee-saved registers. */
  readonly frameless: Uint8Array;
  /** What the first use of a callee-saved register costs. */
  readonly savePrice: number;
  readonly objective: Objective;
}

/** What a `SpilledFunction` holds. Opaque to users. */
export interface PlacedFunction extends SpilledFunction {
  readonly ranges: LiveRanges;
  readonly residency: Residency;
}

export function contentsOf(spilled: SpilledFunction): PlacedFunction {
  if ('residency' in spilled) return spilled as PlacedFunction;
  throw new InputError(`function ${spilled.fn.name}: colouring takes the result of finishSpilling or withoutSpills`);
}
