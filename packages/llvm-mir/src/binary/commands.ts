/**
 * The reply to the plugin, which packages/cli/plugin/reply.cpp carries out. It keeps a cursor, where new instructions
 * go, and a current instruction, which is the last that was made or selected.
 */
import { IntList } from '@spillway/arrays';
import type { Extent } from '../listing.js';
import type { LlvmRegister } from './request.js';

export enum Command {
  /** size, alignment. Slots are numbered as they are made. */
  NewSlot,
  /** position. The cursor goes before it. */
  GoTo,
  /** Two positions in the blocks of an edge, and a list of jump tables to redirect. The cursor goes into a new block. */
  GoToEdge,
  /** The same operands. Leads the edge through the cursor's block, which must be on another edge to the same place. */
  JoinEdge,
  /** register and flags, of the destination and of the source. */
  Move,
  /** register, size, slot. */
  Store,
  Reload,
  /** An opcode's name. Its operands are added next. */
  Build,
  /** position. Makes a copy of that instruction as it was sent, so it must come before any change to it. */
  Repeat,
  /** position. */
  Select,
  /** operand, register, flags. */
  SetRegister,
  /** register, flags. */
  AddRegister,
  /** number. */
  AddImmediate,
  /** A 32-bit number, which goes into the constant pool. Adds its address. */
  AddConstant,
  /** operand, slot, size. Makes an operand of a debug instruction refer to memory. */
  SetDebugSlot,
  /** Two operands. */
  Commute,
  /** operand, size, alignment, slot. */
  FoldSlot,
  /** operand, size, alignment, position of a load. */
  FoldConstant,
  /** position. The current instruction takes that one's place in the debug information. */
  StandFor,
  /** position. It happens when all else is done. */
  Erase,
}

export enum RegisterFlag {
  Defines = 1,
  Implicit = 2,
  Undefined = 4,
  /** Later passes may choose another register. */
  Renamable = 8,
}

export class Commands {
  private readonly words = new IntList();

  add(command: Command, ...values: number[]): void {
    this.words.push(command);
    for (const value of values) this.words.push(value);
  }

  setRegister(position: number, register: LlvmRegister, flags: number): void {
    const { words } = this;
    words.push(Command.SetRegister);
    words.push(position);
    words.push(register);
    words.push(flags);
  }

  fold(command: Command, position: number, { size, alignment }: Extent, source: number): void {
    this.add(command, position, size, alignment, source);
  }

  build(opcode: string): void {
    const padded = new Int32Array(Math.ceil(opcode.length / 4));
    new TextEncoder().encodeInto(opcode, new Uint8Array(padded.buffer));
    this.add(Command.Build, opcode.length, ...padded);
  }

  followedBy(later: Commands): Uint8Array {
    const all = new Int32Array(this.words.length + later.words.length);
    all.set(this.words.view());
    all.set(later.words.view(), this.words.length);
    return new Uint8Array(all.buffer);
  }
}
