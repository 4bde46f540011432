/**
 * What the direct route knows of a function, in place of a spill model: a few numbers for each value, operand and
 * block, from one walk backwards. There are no gaps and no points, and the function need not be in SSA form.
 * A *position* counts instructions and the ends of blocks in dominator preorder.
 */
import type { MachineFunction, Target } from '@spillway/ir';
import type { ControlFlow, LiveSets } from '@spillway/liveness';
import type { Constraints } from './constraints.js';

export enum Mark {
  /** The operand's value is dead after the instruction, or defined anew by it. */
  Last = 1,
  /** Were the value in memory, this use would cost a reload, or this definition would save one. */
  Weighed = 2,
}

/** The position of a use that never comes. */
export const NEVER = 0x3fffffff;

export interface Outline {
  readonly fn: MachineFunction;
  readonly target: Target;
  readonly flow: ControlFlow;
  readonly live: LiveSets;
  readonly constraints: Constraints;
  /** 1 for each value that the live sets leave out. It has a slot throughout, and crosses every edge there. */
  readonly demoted: Uint8Array | undefined;

  /** Of each block's first instruction. */
  readonly position: Int32Array;
  /** Each block's frequency on a logarithmic scale, from 1 up. */
  readonly heat: Uint8Array;
  /** By block and then bank, the most registers that are lacking while no unpaid one is used. */
  readonly excess: Int32Array;

  readonly marks: Uint8Array;
  /** For each operand, the position of its value's next use. */
  readonly useAfter: Int32Array;
  /** 1 for each phi whose result is used. */
  readonly livePhis: Uint8Array;

  /** Values that meet in phis and are never live together have one web, which is below twice the number of values. */
  readonly web: Int32Array;
  /** The positions between which each value is live. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly firstUse: Int32Array;
  /** How often each value would be reloaded if it were spilled everywhere, and how often it is defined. */
  readonly reloads: Float64Array;
  readonly definitions: Float64Array;
  /** How often the instructions run that lack registers while the value is live. */
  readonly relief: Float64Array;
  /** The heat of the hottest instruction with clobbers that the value lives across, or 0. */
  readonly callHeat: Uint8Array;
  /** As masks: the fixed or hinted register that the value is bound for, and those that others are bound for meanwhile. */
  readonly wish: Int32Array;
  readonly avoid: Int32Array;
  /** The value that takes over this one's register through copies and ties, or itself. */
  readonly heir: Int32Array;
  maxlive: number;
}

/** What spilling hands to colouring on the direct route. */
export interface Releases {
  readonly outline: Outline;
  /** A value may lose its register in blocks up to this heat. In hotter ones it is *resident*: there is room for it. */
  readonly releasedUpTo: Uint8Array;
  /** For each bank, how many of the unpaid registers are worth their save. */
  readonly paid: Int32Array;
  readonly frameless: Uint8Array;
  readonly savePrice: number;
}
