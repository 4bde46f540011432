/** What a client passes to the builder. Registers, classes, parts and conventions go by name. */
import type { Objective } from '../encoding.js';
import { InstructionFlag, OperandFlag } from '../function.js';
import type { Value } from '../ids.js';

export interface FunctionOptions {
  /** By default, the target's first. */
  readonly convention?: string;
  /** Registers that this function may not use, such as a frame pointer. */
  readonly reserved?: readonly string[];
  readonly returnsTwice?: boolean;
  readonly objective?: Objective;
  /** Index into the target's encodings. */
  readonly encoding?: number;
}

export interface ValueOptions {
  /** The value points into a collected heap, so safepoints list its places. */
  readonly reference?: boolean;
}

interface Constraints {
  /** By default, the value's own class. */
  readonly class?: string;
  readonly fixed?: string;
  readonly part?: string;
  /** The index, in this instruction, of the operand that must share this one's location. One of the two gives it. */
  readonly tied?: number;
  /** The operand may be a stack slot. */
  readonly memory?: boolean;
  /**
   * The bytes that the memory form accesses, and the alignment that it needs. On the definition of a constant load,
   * those that its home has. By default, those of the value's class.
   */
  readonly memorySize?: number;
  readonly memoryAlignment?: number;
  /** The index, in this instruction, of the earlier operand whose register this one's must directly follow. */
  readonly follows?: number;
  /** The register to prefer. */
  readonly hint?: string;
  /** The operand must be a stack slot. */
  readonly stack?: boolean;
  /** The operand must be the slot of this name, which you place yourself. */
  readonly fixedSlot?: string;
}

/** A use of `NONE` is one whose content does not matter; it needs a `class`, or a `fixed` register, which may be reserved. */
export type OperandSpec =
  | (Constraints & { readonly def: Value; readonly earlyClobber?: boolean })
  | (Constraints & { readonly use: Value; readonly commutable?: boolean; readonly late?: boolean });

/** The switches are those of `InstructionFlag`. */
export interface InstructionOptions<Data = unknown> {
  readonly terminator?: boolean;
  readonly copy?: boolean;
  readonly rematerializable?: boolean;
  readonly constantLoad?: boolean;
  readonly readsFlags?: boolean;
  readonly writesFlags?: boolean;
  readonly hasFlagSafeForm?: boolean;
  readonly twoSteps?: boolean;
  readonly manyMemoryOperands?: boolean;
  readonly needsFrame?: boolean;
  readonly safepoint?: boolean;
  /** `FunctionBuilder.entry` makes the one instruction that has this. */
  readonly entries?: boolean;
  /** The instruction destroys what a call with this convention does. */
  readonly calls?: string;
  readonly clobbers?: readonly string[];
  /** Indices into the short forms of the function's encoding. */
  readonly shortForms?: readonly number[];
  /** The client's own instruction, or whatever it needs to emit one. It comes back in the function's `data`. */
  readonly data?: Data;
}

export interface EdgeOptions {
  /** Edges without one share equally what the others leave. */
  readonly probability?: number;
  readonly unsplittable?: boolean;
}

/** Each flag's option in the builder, and its word in `.sir` text. */
export const INSTRUCTION_SWITCHES = [
  { flag: InstructionFlag.Copy, option: 'copy', word: 'copy' },
  { flag: InstructionFlag.Terminator, option: 'terminator', word: 'terminator' },
  { flag: InstructionFlag.Rematerializable, option: 'rematerializable', word: 'rematerializable' },
  { flag: InstructionFlag.ConstantLoad, option: 'constantLoad', word: 'constant-load' },
  { flag: InstructionFlag.ReadsFlags, option: 'readsFlags', word: 'reads-flags' },
  { flag: InstructionFlag.WritesFlags, option: 'writesFlags', word: 'writes-flags' },
  { flag: InstructionFlag.HasFlagSafeForm, option: 'hasFlagSafeForm', word: 'has-flag-safe-form' },
  { flag: InstructionFlag.TwoSteps, option: 'twoSteps', word: 'two-steps' },
  { flag: InstructionFlag.ManyMemoryOperands, option: 'manyMemoryOperands', word: 'many-memory-operands' },
  { flag: InstructionFlag.NeedsFrame, option: 'needsFrame', word: 'needs-frame' },
  { flag: InstructionFlag.Safepoint, option: 'safepoint', word: 'safepoint' },
  { flag: InstructionFlag.Entries, option: 'entries', word: 'entries' },
] as const;

export const OPERAND_SWITCHES = [
  { flag: OperandFlag.EarlyClobber, option: 'earlyClobber', word: 'early-clobber' },
  { flag: OperandFlag.Memory, option: 'memory', word: 'memory' },
  { flag: OperandFlag.Commutable, option: 'commutable', word: 'commutable' },
  { flag: OperandFlag.Late, option: 'late', word: 'late' },
  { flag: OperandFlag.Stack, option: 'stack', word: 'stack' },
] as const;
