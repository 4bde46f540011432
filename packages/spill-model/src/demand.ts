/**
 * What each instruction asks of the register file, beyond the values that merely live through it.
 *
 * A block has an entry point, then a use point and a definition point for each instruction. Values can change
 * registers between any two instructions, so a function can be coloured exactly when each instruction can. For a
 * *plain* instruction, counting at its two points is enough. One with fixed registers, clobbers, early clobbers or
 * narrow classes is sized by a *witness*: one legal assignment, all of whose registers count as taken at both points.
 * The colourer can always fall back on the witness, which is why it never has to spill.
 *
 * An instruction with a group has a witness too, and so has any with a narrow class in a bank of mixed widths. There,
 * counting units is enough if it is done once more for each width, over the aligned places that are wholly free:
 * powers of two pack without waste, widest first.
 */
import { NONE, type Bank, type Instruction, type MachineFunction, type Operand } from '@spillway/ir';
import type { Mask, MaskArray, Masks } from '@spillway/ir/internal';

/** How a use relates to the register that the instruction has for it. Of a value's several uses, the highest counts. */
export enum UseKind {
  /** Has none: it is read from memory unless its value is in a register anyway. */
  Memory = 0,
  /** The same, where that register must outlast the instruction. */
  MemoryThrough = 1,
  /** Has one at the use point, where the value can stay. */
  Read = 2,
  /** Has one that the instruction destroys: to live on, the value needs another. */
  Consumed = 3,
  /** Has one at both points, where the value can stay. */
  ReadThrough = 4,
}

/** What is taken from the values of one width or more. */
export interface WideDemand {
  readonly units: number;
  /** At each point, the usable units that are not in a wholly free place of this width. 0 in a bank of narrower values. */
  readonly occupied: Int32Array;
}

/** Opaque to users. */
export interface Demand {
  /** Points in one bank. Blocks have theirs in dominator preorder. */
  readonly pointCount: number;
  /** Each block's entry point, and the point after its last. */
  readonly firstPoint: Int32Array;
  readonly endPoint: Int32Array;
  /** Where each bank's points begin in arrays over all banks; `NONE` for a bank without operands. */
  readonly bankBase: Int32Array;
  readonly masks: Masks;
  readonly usable: MaskArray;
  /** For each bank, those of the function's own convention. */
  readonly calleeSaved: MaskArray;
  /** The clobber sets, bank by bank. Read them with `clobberedBy`. */
  readonly clobbers: MaskArray;
  /** Registers that some instruction clobbers or must use, so that using them costs no further save. */
  readonly touched: MaskArray;
  /** Units taken at each point of each bank. */
  readonly occupied: Int32Array;
  /** One for each width above 1 that some operand has. */
  readonly wide: readonly WideDemand[];
  /** For each bank, the most units that an operand takes. */
  readonly widest: Uint8Array;
  readonly hasGroups: boolean;
  readonly operandUnits: Uint8Array;
  readonly operandBank: Uint8Array;
  /** The places that each operand accepts, by their first units. */
  readonly operandMask: MaskArray;
  readonly useKind: Uint8Array;
  /** 1 for the operands in a bank that a witness sizes, with their registers in `witness`. */
  readonly witnessed: Uint8Array;
  readonly witness: Int32Array;
  /** 1 for an instruction with clobbers or witnessed operands. */
  readonly constrained: Uint8Array;
}

export function clobberedBy(fn: MachineFunction, demand: Demand, instruction: Instruction, bank: Bank): Mask {
  const set = fn.instructionClobbers[instruction];
  return set === NONE ? demand.masks.none : demand.clobbers[set * demand.usable.length + bank];
}

/** Whether the operand accepts every place of its width. */
export function isUnrestricted(
  { masks, usable, operandBank, operandUnits, operandMask }: Demand,
  operand: Operand,
): boolean {
  return operandMask[operand] === masks.placesIn(usable[operandBank[operand]], operandUnits[operand]);
}
