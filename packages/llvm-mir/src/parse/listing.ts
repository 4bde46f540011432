import type { LlvmClass, Machine } from '../machine/machine.js';
import type { Frame } from './frame.js';
import type { Header } from './header.js';
import type { Source } from './source.js';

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
}

/** Instruction lines, in columns. Offsets are into the function's text. */
export interface Lines {
  readonly count: number;
  readonly start: Int32Array;
  readonly opcodeStart: Int32Array;
  /** Before the debug location, the memory operands and the like. */
  readonly operandsEnd: Int32Array;
  readonly end: Int32Array;
  readonly opcode: Int32Array;
  readonly flags: Int32Array;
  /** Index into the listing's `masks`, or `NONE`. */
  readonly mask: Int32Array;
  readonly mentionStart: Int32Array;
}

/** Operands that name a virtual or an allocatable register, in columns. */
export interface Mentions {
  readonly count: number;
  /** The text of the operand, with its flags and class. */
  readonly start: Int32Array;
  readonly end: Int32Array;
  /** The number of a virtual register, or a `Register`. */
  readonly register: Int32Array;
  readonly view: Int32Array;
  readonly flags: Int32Array;
  /** Its place among all operands of the line. */
  readonly position: Int32Array;
  /** The position in `(tied-def N)`, or `NONE`. */
  readonly tiedPosition: Int32Array;
}

export interface ListedBlock {
  readonly number: number;
  readonly offset: number;
  readonly label: string;
  readonly firstLine: number;
  /** Block numbers with their weights; undefined where the text leaves them to be guessed. */
  successors: { readonly number: number; readonly weight: number }[] | undefined;
  readonly liveIns: string[];
  /** The numbers of the blocks that its terminators name. */
  readonly branchTargets: number[];
  /** The jump table that its terminator names, or `NONE`. */
  jumpTable: number;
}

/** One function as text, with the place of everything that allocation will rewrite. */
export interface Listing {
  readonly name: string;
  readonly source: Source;
  /** The function's IR, where that holds debug records. */
  readonly ir: string;
  readonly machine: Machine;
  readonly header: Header;
  readonly frame: Frame;
  readonly blocks: readonly ListedBlock[];
  readonly lines: Lines;
  readonly mentions: Mentions;
  readonly masks: readonly string[];
  /** By the number of the virtual register. */
  readonly classes: readonly LlvmClass[];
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

export function isUsable(machine: Machine, frame: Frame, register: number): boolean {
  const bank = register >> 5;
  return register >= 0 && (machine.table.banks[bank].allocatable & ~frame.reserved[bank] & (1 << register)) !== 0;
}
