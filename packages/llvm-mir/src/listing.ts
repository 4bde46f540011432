/** A function as LLVM has it before allocation, whether it came as text or from the plugin. Lowering starts here. */
import { bankOfRegister, maskOfRegister, type RegisterClass, type RegisterSet } from '@spillway/ir';
import type { RematerializationRule, TargetTable } from '@spillway/target-descriptions';
import type { LlvmClass, Machine } from './machine/machine.js';

export enum LineFlag {
  ReadsFlags = 1,
  WritesFlags = 2,
  NamesStack = 4,
  /** Reads or writes a register outside the allocation, so it means something else in another place. */
  Pinned = 8,
}

export enum MentionFlag {
  Def = 1,
  Implicit = 2,
  Undef = 4,
  EarlyClobber = 8,
  Dead = 16,
  Physical = 32,
  Subregister = 64,
  /** A definition of a part that keeps the rest of the register. Lowering sets it. */
  Merges = 128,
  /** A definition whose value ends in its block, where the register is defined again. Lowering sets it. */
  Local = 256,
  /** A dead implicit definition that lowering made a clobber. */
  Clobber = 512,
  /** One of the registers of a tuple. */
  Grouped = 1024,
  /** In the register after that of the mention before it. */
  Follows = 2048,
}

/** LLVM's instructions, in columns. */
export interface Lines {
  readonly count: number;
  readonly opcode: Int32Array;
  readonly flags: Int32Array;
  /** Index into the listing's `masks`, or `NONE`. */
  readonly mask: Int32Array;
  readonly mentionStart: Int32Array;
}

/** Operands that name a virtual or an allocatable register, in columns. */
export interface Mentions {
  readonly count: number;
  /** The number of a virtual register, or a `Register`. */
  readonly register: Int32Array;
  readonly view: Int32Array;
  readonly flags: Int32Array;
  /** Its place among all operands of the line. */
  readonly position: Int32Array;
  /** The position of the definition that it is said to be tied to, or `NONE`. */
  readonly tiedPosition: Int32Array;
}

export interface ListedBlock {
  readonly number: number;
  readonly firstLine: number;
  /** Block numbers with their weights; undefined where the text leaves them to be guessed. */
  successors: { readonly number: number; readonly weight: number }[] | undefined;
  readonly liveIns: string[];
  /** The numbers of the blocks that its terminators name. */
  readonly branchTargets: number[];
  /** The jump table that its terminator names, or `NONE`. */
  jumpTable: number;
  /** An indirect branch may reach it by its address. */
  readonly isAddressTaken: boolean;
  /** It is reached from outside the code, by unwinding or a long jump, so no edge to it can be split. */
  readonly isLanding: boolean;
  /** It is the rest of LLVM's block before it, whose physical registers are still live. */
  readonly continues: boolean;
}

export interface Frame {
  readonly convention: number;
  readonly stackAlignment: number;
  readonly reserved: RegisterSet;
  /** Whether LLVM reaches spill slots from the top of the frame. */
  readonly isAddressedFromTop: boolean;
  /** The processor's, as in `+zca`. */
  readonly features: readonly string[];
}

/** What a call destroys. That depends on the bytes of each bank's widest value, as only a low half may survive. */
export type Mask = (widestValue: readonly number[]) => RegisterSet;

export interface Extent {
  readonly size: number;
  readonly alignment: number;
}

/** A way to have an operand in memory. */
export interface MemoryForm {
  /** One bit for each operand that the address replaces. */
  readonly positions: number;
  /** Bytes accessed, if not the operand's width. */
  readonly size: number | undefined;
  readonly alignment: number;
}

/** What the text route takes from the description, and the plugin from LLVM. */
export interface Facts {
  refuse(place: 'block' | 'line' | 'mention', index: number, cause: string): never;
  /** The class that the instruction demands of a virtual register, or of a result that may move; `NONE` for any. */
  allowedClass(line: number, mention: number): RegisterClass;
  memoryForms(line: number, mention: number): readonly MemoryForm[];
  /** The mentions of a tied use and of the use that may take its place. */
  commutable(line: number): readonly [number, number] | undefined;
  /** The rule by which the instruction may be repeated, provided that its registers allow it. */
  rematerialization(line: number): RematerializationRule | undefined;
  /** For a repeatable load, the memory that an operand may read in its place. */
  home(line: number): Extent | undefined;
  /** The first operand that is neither a register nor a stack object, if it is a number. */
  immediate(line: number): number | undefined;
}

export interface Listing {
  readonly name: string;
  readonly machine: Machine;
  /** The description, with any classes and convention of the function's own. Lowering may add classes. */
  readonly target: TargetTable;
  readonly frame: Frame;
  readonly returnsTwice: boolean;
  readonly optimizesSize: boolean;
  readonly blocks: readonly ListedBlock[];
  /** The block numbers in each table, by its own number. */
  readonly jumpTables: ReadonlyMap<number, readonly number[]>;
  readonly lines: Lines;
  readonly mentions: Mentions;
  readonly masks: readonly Mask[];
  /** By the number of the virtual register. */
  readonly classes: readonly LlvmClass[];
  readonly facts: Facts;
}

export function endLine(listing: Listing, block: number): number {
  return block + 1 < listing.blocks.length ? listing.blocks[block + 1].firstLine : listing.lines.count;
}

/** The bytes that an operand reads or writes. */
export function widthOf(listing: Listing, mention: number): number {
  const { flags, view, register } = listing.mentions;
  return flags[mention] & (MentionFlag.Physical | MentionFlag.Subregister)
    ? listing.machine.views[view[mention]].size
    : listing.classes[register[mention]].width;
}

export function isUsable(machine: Machine, frame: Pick<Frame, 'reserved'>, register: number): boolean {
  const bank = bankOfRegister(register);
  return (
    register >= 0 && (machine.table.banks[bank].allocatable & ~frame.reserved[bank] & maskOfRegister(register)) !== 0
  );
}

/** The effect on its line of naming a register outside the allocation. */
export function passThroughFlags(
  { isFlags, isConstant, isStackPointer }: { isFlags: boolean; isConstant: boolean; isStackPointer: boolean },
  flags: number,
): number {
  const isDef = (flags & MentionFlag.Def) !== 0;
  let effect = isStackPointer ? LineFlag.NamesStack : 0;
  if (isFlags && isDef) effect |= LineFlag.WritesFlags;
  else if (isFlags && (flags & MentionFlag.Undef) === 0) effect |= LineFlag.ReadsFlags;
  if (isDef ? (flags & MentionFlag.Dead) === 0 : !isConstant) effect |= LineFlag.Pinned;
  return effect;
}
