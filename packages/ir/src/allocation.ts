import type { MachineFunction } from './function.js';
import type { Block, Edge, Instruction, Register, RegisterClass, Slot, Value } from './ids.js';

/** A register, a slot or a constant's home, packed with its kind into one integer; or `NONE`. */
export type Location = number & { readonly __id?: 'Location' };

export enum LocationKind {
  Register = 0,
  Slot = 1,
  /** The memory that a `ConstantLoad` instruction reads, or for a late use any constant. The index is that instruction. */
  Home = 2,
  None = 3,
}

export function registerLocation(register: Register): Location {
  return register << 2;
}

export function slotLocation(slot: Slot): Location {
  return (slot << 2) | LocationKind.Slot;
}

export function homeLocation(constantLoad: Instruction): Location {
  return (constantLoad << 2) | LocationKind.Home;
}

export function locationKind(location: Location): LocationKind {
  return location & 3;
}

/** The register, slot or instruction that the location names. */
export function locationIndex(location: Location): number {
  return location >> 2;
}

/**
 * Inserted code. All but a rematerialisation carry `registerClass`'s bytes and leave the flags alone. With a class of
 * several units, a register is the first of them.
 */
export type Edit =
  | { readonly kind: 'move'; readonly registerClass: RegisterClass; readonly from: Register; readonly to: Register }
  | { readonly kind: 'swap'; readonly registerClass: RegisterClass; readonly from: Register; readonly to: Register }
  | { readonly kind: 'store'; readonly registerClass: RegisterClass; readonly from: Register; readonly to: Slot }
  | { readonly kind: 'reload'; readonly registerClass: RegisterClass; readonly from: Slot; readonly to: Register }
  | {
      /** Repeats `instruction` with `to` for its definition, and for its use if it has one. */
      readonly kind: 'rematerialize';
      readonly instruction: Instruction;
      readonly to: Register;
      /** The flags are live here, so the client must emit the instruction's flag-safe form. */
      readonly keepFlags: boolean;
    };

export enum InstructionFate {
  Kept = 0,
  /** Not emitted, and its operands have no locations: every copy, and a constant that is rematerialised where needed. */
  Removed = 1,
  /** Emitted with its two commutable uses in each other's place. Each keeps its own entry in `operandLocations`. */
  Commuted = 2,
}

export interface SlotInfo {
  readonly size: number;
  readonly alignment: number;
  /** For one of the function's fixed slots, its name. The client places it. */
  readonly fixed?: string;
}

/**
 * The places that a collector must update at one safepoint: all that hold a reference and are read afterwards. Each has
 * its reference on every path, and is listed once, even where several values are copies of each other.
 */
export interface StackMap {
  readonly instruction: Instruction;
  readonly references: readonly { readonly value: Value; readonly locations: readonly Location[] }[];
}

/**
 * The result for one function, in that function's own numbering. Phis vanish as copies do. Read the edits with
 * `editsBefore`, `editsAtEnd` and `editsOnEdge`.
 */
export interface Allocation {
  readonly operandLocations: Int32Array;
  readonly instructionFates: Uint8Array;
  /** Separate pieces of the frame, the most used first. */
  readonly slots: readonly SlotInfo[];
  /** In order of site, then of execution. */
  readonly edits: readonly Edit[];
  /** Where each site's edits begin. The sites are the instructions, then the ends of the blocks, then the edges. */
  readonly editStart: Int32Array;
  /** One for each safepoint, in order. */
  readonly stackMaps?: readonly StackMap[];
}

export function endSite(fn: MachineFunction, block: Block): number {
  return fn.instructionCount + block;
}

export function edgeSite(fn: MachineFunction, edge: Edge): number {
  return fn.instructionCount + fn.blockCount + edge;
}

export function siteCount(fn: MachineFunction): number {
  return edgeSite(fn, fn.edgeTarget.length);
}

function editsAt(allocation: Allocation, site: number): Edit[] {
  return allocation.edits.slice(allocation.editStart[site], allocation.editStart[site + 1]);
}

export function editsBefore(allocation: Allocation, instruction: Instruction): Edit[] {
  return editsAt(allocation, instruction);
}

/** Edits after the last instruction. Only a block without a terminator has any. */
export function editsAtEnd(fn: MachineFunction, allocation: Allocation, block: Block): Edit[] {
  return editsAt(allocation, endSite(fn, block));
}

/** Edits that need a new block on the edge. An unsplittable edge never has any. */
export function editsOnEdge(fn: MachineFunction, allocation: Allocation, edge: Edge): Edit[] {
  return editsAt(allocation, edgeSite(fn, edge));
}
