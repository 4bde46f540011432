import type { Objective } from './encoding.js';
import type { RegisterSet } from './target.js';

export enum InstructionFlag {
  /** One definition and one use of one bank and as many units. The copy itself is never emitted: edits carry out what is left of it. */
  Copy = 1,
  /** Ends its block, so nothing can be inserted after it. A block without one just continues along its edge. */
  Terminator = 2,
  /**
   * Has one definition, at most one use and no other effect, so it can be repeated or dropped. One with a use is
   * repeated only where that use's value is itself rematerialised, into the same register just before.
   */
  Rematerializable = 4,
  /** With `Rematerializable` and no use: loads from memory that never changes, which memory operands may read in place. */
  ConstantLoad = 8,
  ReadsFlags = 16,
  WritesFlags = 32,
  /** With `Rematerializable` and `WritesFlags`: the client has a second form that leaves the flags alone. */
  HasFlagSafeForm = 64,
  /** Lifts the limit of one memory operand, or one tied pair of them, in an instruction. */
  ManyMemoryOperands = 128,
  /** Touches the stack frame, so the prologue must have run. Only a hint, for keeping early exits free of saves. */
  NeedsFrame = 256,
  /** A collector may move objects after the uses are read and before the definitions are written. It gets a stack map. */
  Safepoint = 512,
  /** The only instruction of block 0, a terminator that is never emitted: each of its successors is an entry. */
  Entries = 1024,
  /** With `Rematerializable`: stands for two machine instructions, and costs twice as much to repeat. */
  TwoSteps = 2048,
}

export enum OperandFlag {
  /** Written after every use is read. An operand without this flag is a use. */
  Def = 1,
  /** A definition that is written before the uses are read: it shares a register with none but its tied use. */
  EarlyClobber = 2,
  /** May be a stack slot. In a tied pair both need the flag, and then both are the same slot or neither is one. */
  Memory = 4,
  /** On exactly two uses, one of them tied: their values may change places. */
  Commutable = 8,
  /** A use that is still read after the clobbers and the definitions. With `Memory`, any number may be anywhere. */
  Late = 16,
  /** Must be a stack slot. In a tied pair both need the flag. */
  Stack = 32,
}

/**
 * A machine-level function in columns, bound to one target's classes and registers. Each `…Start` column has one more
 * entry than it has owners: the instructions of block `b` are `instructionStart[b]` up to `instructionStart[b + 1]`.
 * Block 0 is the entry. A value may have several definitions, but one must come before each use on every path.
 */
export interface MachineFunction {
  readonly name: string;
  /** Index into the target's conventions. */
  readonly convention: number;
  /** Registers that this function may not use beyond those the target reserves, such as a frame pointer. */
  readonly reserved: RegisterSet;
  /** A call may return a second time, as `setjmp` does, so values never share a slot. */
  readonly returnsTwice: boolean;
  /** `speed` unless given. The option of the same name overrides it. */
  readonly objective?: Objective;
  /** Index into the target's encodings; 0 unless given. */
  readonly encoding?: number;

  readonly valueCount: number;
  readonly valueClass: Int32Array;
  /** 1 for each value that points into a collected heap. A rematerialisable one must never move, as null does not. */
  readonly valueIsReference?: Uint8Array;
  /** Where a name is missing, the number serves. */
  readonly valueNames: readonly (string | undefined)[];

  readonly blockCount: number;
  readonly blockNames: readonly (string | undefined)[];
  /** Measured executions of each block, which replace the estimate from probabilities. */
  readonly blockCounts: Float64Array | undefined;
  readonly instructionStart: Int32Array;

  /** A block has at most one edge to any other. */
  readonly edgeStart: Int32Array;
  readonly edgeTarget: Int32Array;
  /** The probabilities of a block's edges sum to 1. */
  readonly edgeProbability: Float64Array;
  /** 1 where no block can be put on the edge: an indirect branch, or the way from a call to its handler. */
  readonly edgeUnsplittable: Uint8Array;

  readonly phiStart: Int32Array;
  readonly phiValue: Int32Array;
  readonly phiInputStart: Int32Array;
  readonly phiInputBlock: Int32Array;
  readonly phiInputValue: Int32Array;

  readonly instructionCount: number;
  /** Index into `opcodeNames`. The allocator never looks at it. */
  readonly opcode: Int32Array;
  readonly opcodeNames: readonly string[];
  readonly instructionFlags: Int32Array;
  /** Index into `clobberSets`, or `NONE`. Clobbers strike after the uses are read and before the definitions are written. */
  readonly instructionClobbers: Int32Array;
  readonly clobberSets: readonly RegisterSet[];
  /** One bit for each of the encoding's short forms that the instruction has. They affect only the choice of registers. */
  readonly instructionForms?: Int32Array;
  readonly operandStart: Int32Array;

  /** `NONE` for a use whose content does not matter: it gets any register that its constraints allow. */
  readonly operandValue: Int32Array;
  readonly operandFlags: Uint8Array;
  /** The class that the operand's register must belong to. It has the bank and units of the value's class. */
  readonly operandClass: Int32Array;
  /**
   * Index into the bank's parts, or `NONE` for the whole value. The register must have that part. A write to a part
   * that keeps the rest is a definition tied to a use of the old value; untied, it leaves the rest undefined.
   */
  readonly operandPart: Int8Array;
  /** The one register that the operand must have, or `NONE`. It overrides the members of the class, and only an undefined use may have a reserved one. */
  readonly operandFixed: Int32Array;
  /** For a definition and a use that must share a location, each holds the other's `Operand`; otherwise `NONE`. */
  readonly operandTie: Int32Array;
  /**
   * On a `Memory` operand, the bytes that its memory form accesses, from the start of the slot or home. On the
   * definition of a `ConstantLoad`, the bytes that its home has. 0, or no column, means the size of the value's class.
   * Commuted uses change places, but this and the alignment stay with the place.
   */
  readonly operandMemorySize?: Int32Array;
  /** Likewise, the alignment that the memory form needs, or that the home has. */
  readonly operandMemoryAlignment?: Int32Array;
  /**
   * The earlier `Operand` of the same instruction, bank and direction whose register this one's must directly follow
   * in the bank's order, or `NONE`. Operands that are chained so form a group; each keeps its own constraints.
   */
  readonly operandFollows?: Int32Array;
  /** The register that the operand should have if that costs nothing, or `NONE`. */
  readonly operandHint?: Int32Array;
  /** For a `Stack` operand, the index into `fixedSlotNames` of the one slot that it must have, or `NONE`. */
  readonly operandFixedSlot?: Int32Array;
  /** Pieces of memory that the client places itself, such as those of arguments. No two overlap. */
  readonly fixedSlotNames?: readonly string[];
}
