import type { MachineFunction } from '@spillway/ir';
import type { LiveSets } from '@spillway/liveness';
import type { Constraints, Outline, Releases } from '@spillway/spill-model/internal';
import type { AllocationState } from './state.js';

/** How far a function has come on the direct route. */
export interface Progress {
  /** With its copies forwarded, but not in SSA form. */
  readonly fn: MachineFunction;
  readonly constraints: Constraints;
  /** Marks the values that would make the live sets too large. */
  readonly demoted: Uint8Array | undefined;
  readonly live?: LiveSets;
  readonly outline?: Outline;
  readonly releases?: Releases;
  readonly isColored?: boolean;
  /** The staged parts as Spillway's own last pass left them. */
  readonly stages?: readonly unknown[];
}

export function progressOf(state: AllocationState): Progress | undefined {
  return state.direct as Progress | undefined;
}
