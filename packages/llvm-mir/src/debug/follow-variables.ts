/**
 * Keeps debug instructions true after allocation. A binding of a variable holds from its instruction until the variable
 * is bound again, a value of it is redefined, or a value is nowhere; at a join it must hold on every edge. Wherever its
 * values move, it is stated again. LLVM ends a register's range by itself when the register is overwritten, but not a
 * slot's, so those are ended here.
 *
 * The bindings in hand are few, as each needs a register or a slot. Blocks are walked until their entry sets stop
 * shrinking, and then once more to state them.
 */
import {
  edgeSite,
  endSite,
  InstructionFate,
  InstructionFlag,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  registerLocation,
  slotLocation,
  type Allocation,
  type Block,
  type Instruction,
  type Location,
  type Value,
} from '@spillway/ir';
import { endLine } from '../listing.js';
import type { Lowered } from '../lower/lower.js';
import { overlap, type Binding, type Statement } from './binding.js';
import { justDefined, ValueLocations } from './value-locations.js';

type BySite<Kind extends Binding> = (Statement<Kind>[] | undefined)[];

/** Debug instructions, by the site that they surround. */
export interface Statements<Kind extends Binding> {
  readonly beforeEdits: BySite<Kind>;
  readonly afterEdits: BySite<Kind>;
}

export interface FollowOptions<Kind> {
  /** With instruction references, LLVM follows values itself, and a binding need only start in the right place. */
  readonly isFollowedByLlvm: boolean;
  /** Bindings without a line, to be stated at the starts of blocks. */
  readonly phis?: ReadonlyMap<Block, readonly Kind[]>;
}

/** The bindings that hold, each with the locations that were last stated for it, if those are still good. */
type Shown<Kind> = Map<Kind, readonly Location[] | undefined>;

function areSame(a: readonly Location[] | undefined, b: readonly Location[] | undefined): boolean {
  return a !== undefined && b !== undefined && a.every((location, index) => location === b[index]);
}

function hasSlot(locations: readonly Location[] | undefined): boolean {
  return locations?.some((location) => locationKind(location) === LocationKind.Slot) ?? false;
}

class Follower<Kind extends Binding> implements Statements<Kind> {
  readonly beforeEdits: BySite<Kind> = [];
  readonly afterEdits: BySite<Kind> = [];
  private readonly locations: ValueLocations;
  private readonly entries: (Shown<Kind> | undefined)[] = [new Map()];
  /** For each block, the bindings to slots that some edge brings in. */
  private readonly arrivingInSlots: (Set<Kind> | undefined)[] = [];
  private isStating = false;

  constructor(
    private readonly lowered: Lowered,
    private readonly allocation: Allocation,
    private readonly bindings: ReadonlyMap<number, Kind>,
    private readonly options: FollowOptions<Kind>,
  ) {
    const all = [...bindings.values(), ...[...(options.phis?.values() ?? [])].flat()];
    const values = new Set<Value>(all.flatMap((binding) => binding.values));
    values.delete(NONE);
    this.locations = new ValueLocations(lowered, allocation, values);
  }

  run(): this {
    const pending = new Set<Block>([0]);
    for (const block of pending) {
      pending.delete(block);
      for (const successor of this.walk(block)) pending.add(successor);
    }
    this.isStating = true;
    for (let block = 0; block < this.lowered.fn.blockCount; block++) this.walk(block);
    return this;
  }

  private state(statements: BySite<Kind>, site: number, binding: Kind, at?: readonly Location[]): void {
    if (this.isStating) (statements[site] ??= []).push({ binding, at });
  }

  private end(shown: Shown<Kind>, binding: Kind, site: number): void {
    if (hasSlot(shown.get(binding))) this.state(this.beforeEdits, site, binding);
    shown.delete(binding);
  }

  /** Returns the successors whose entry has changed. */
  private walk(block: Block): Block[] {
    const { fn, listing, instructionLine } = this.lowered;
    const shown: Shown<Kind> = new Map(this.entries[block]);
    const first = fn.instructionStart[block];
    const end = fn.instructionStart[block + 1];

    for (const binding of this.arrivingInSlots[block] ?? []) {
      if (!shown.get(binding)) this.state(this.beforeEdits, this.siteOf(block, first), binding);
    }
    this.locations.forget();
    let line = listing.blocks[block].firstLine;
    for (let instruction = first; instruction < end; instruction++) {
      const hasMoved = this.locations.advanceTo(instruction);
      const written = this.writtenAt(instruction);
      if (instruction === first && this.isStating) this.statePhis(block, first, written);
      const isBinding = line < instructionLine[instruction];
      for (; line < instructionLine[instruction]; line++) this.bind(shown, line, block, instruction);
      line = Math.max(line, instructionLine[instruction] + 1);
      if (hasMoved || isBinding || written.length > 0 || instruction === first)
        this.restate(shown, instruction, written);
      if (shown.size > 0) this.passDefinitions(shown, instruction, this.siteOf(block, instruction + 1));
    }
    // What is bound after the last instruction is stated at the start of the next block.
    this.locations.forget();
    if (!this.endsInBranch(block)) {
      for (; line < endLine(listing, block); line++) this.bind(shown, line, block, end);
    }
    this.hide(shown, endSite(fn, block));
    return this.leave(block, shown);
  }

  private statePhis(block: Block, site: number, written: readonly Location[]): void {
    for (const phi of this.options.phis?.get(block) ?? []) {
      const at = this.locations.of(phi.values);
      if (at) this.state(written.includes(at[0]) ? this.afterEdits : this.beforeEdits, site, phi, at);
    }
  }

  private siteOf(block: Block, instruction: Instruction): number {
    const { fn } = this.lowered;
    return instruction < fn.instructionStart[block + 1] ? instruction : endSite(fn, block);
  }

  private endsInBranch(block: Block): boolean {
    const { fn } = this.lowered;
    const last = fn.instructionStart[block + 1] - 1;
    return last >= fn.instructionStart[block] && (fn.instructionFlags[last] & InstructionFlag.Terminator) !== 0;
  }

  private writtenAt(site: number): Location[] {
    const { edits, editStart } = this.allocation;
    return edits.slice(editStart[site], editStart[site + 1]).flatMap((edit) => {
      if (edit.kind === 'store') return slotLocation(edit.to);
      return edit.kind === 'swap' ? [edit.to, edit.from].map(registerLocation) : registerLocation(edit.to);
    });
  }

  /** `instruction` is the one after the line, or the first of the next block. */
  private bind(shown: Shown<Kind>, line: number, block: Block, instruction: Instruction): void {
    const site = this.siteOf(block, instruction);
    const written = this.writtenAt(site);
    const binding = this.bindings.get(line) as Kind;
    // Copies of an inlined function share their variables' numbers, so this may end more than it must.
    for (const other of shown.keys()) if (overlap(binding, other)) this.end(shown, other, site);
    const isFollowed = binding.values.length > 0 && binding.variable !== '' && !this.options.isFollowedByLlvm;
    const fresh = justDefined(this.lowered.fn, this.allocation, binding.values, block, instruction);
    let at = fresh ?? this.locations.of(binding.values);
    if (!isFollowed && binding.variable !== '' && hasSlot(at)) at = undefined;
    const isThereYet = fresh !== undefined || !at?.some((location) => written.includes(location));
    if (isFollowed) shown.set(binding, isThereYet ? at : undefined);
    const isLate = !isFollowed && !isThereYet;
    this.state(isLate ? this.afterEdits : this.beforeEdits, site, binding, isLate || isThereYet ? at : undefined);
  }

  private restate(shown: Shown<Kind>, instruction: Instruction, written: readonly Location[]): void {
    for (const [binding, before] of shown) {
      const now = this.locations.of(binding.values);
      const isWritten = now?.some((location) => written.includes(location));
      if (areSame(before, now) && !isWritten) continue;
      if (!now) {
        this.end(shown, binding, instruction);
        continue;
      }
      if (isWritten) this.withdraw(shown, binding, instruction);
      this.state(isWritten ? this.afterEdits : this.beforeEdits, instruction, binding, now);
      shown.set(binding, now);
    }
  }

  private passDefinitions(shown: Shown<Kind>, instruction: Instruction, nextSite: number): void {
    const { fn } = this.lowered;
    const isKept = this.allocation.instructionFates[instruction] !== InstructionFate.Removed;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if ((fn.operandFlags[operand] & OperandFlag.Def) === 0) continue;
      for (const [binding, at] of shown) {
        if (binding.values.includes(fn.operandValue[operand])) this.end(shown, binding, nextSite);
        else if (isKept && at?.includes(this.allocation.operandLocations[operand]))
          this.withdraw(shown, binding, nextSite);
      }
    }
  }

  /** The binding still holds, but not where it was stated. */
  private withdraw(shown: Shown<Kind>, binding: Kind, site: number): void {
    if (hasSlot(shown.get(binding))) this.state(this.beforeEdits, site, binding);
    shown.set(binding, undefined);
  }

  private hide(shown: Shown<Kind>, site: number): void {
    const written = this.writtenAt(site);
    for (const [binding, at] of shown)
      if (at?.some((place) => written.includes(place))) this.withdraw(shown, binding, site);
  }

  private leave(block: Block, atEnd: Shown<Kind>): Block[] {
    const { fn } = this.lowered;
    const changed: Block[] = [];
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const shown = new Map(atEnd);
      const target = fn.edgeTarget[edge];
      this.hide(shown, edgeSite(fn, edge));
      if (this.isStating) continue;
      for (const [binding, at] of shown) if (hasSlot(at)) (this.arrivingInSlots[target] ??= new Set()).add(binding);
      if (this.meet(target, shown)) changed.push(target);
    }
    return changed;
  }

  private meet(block: Block, arriving: Shown<Kind>): boolean {
    const entry = this.entries[block];
    let hasChanged = entry === undefined;
    this.entries[block] ??= arriving;
    for (const [binding, at] of entry ?? []) {
      if (!arriving.has(binding)) entry?.delete(binding);
      else if (at && !areSame(at, arriving.get(binding))) entry?.set(binding, undefined);
      else continue;
      hasChanged = true;
    }
    return hasChanged;
  }
}

/** `bindings` is by line. Lines that say the same share one, so that they meet at a join. */
export function followVariables<Kind extends Binding>(
  lowered: Lowered,
  allocation: Allocation,
  bindings: ReadonlyMap<number, Kind>,
  options: FollowOptions<Kind>,
): Statements<Kind> {
  return bindings.size === 0
    ? { beforeEdits: [], afterEdits: [] }
    : new Follower(lowered, allocation, bindings, options).run();
}
