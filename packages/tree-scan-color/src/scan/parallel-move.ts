/**
 * Turns moves that happen at once, between the registers and slots of one bank, into a sequence.
 *
 * A move runs once nothing still reads its destination. What remains then is cycles, and each is broken through a
 * free register, by a swap, or through a scratch slot. A move from memory to memory passes through a free register,
 * or one that is borrowed and put back. Each destination must appear once. Linear in the moves.
 */
import { ints } from '@spillway/arrays';
import {
  bitOfRegister,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  registerAt,
  registerLocation,
  slotLocation,
  type Bank,
  type Instruction,
  type Location,
  type Register,
  type RegisterClass,
  type Slot,
  type Target,
} from '@spillway/ir';
import { lowestBit, masksOf, type Mask, type Masks } from '@spillway/ir/internal';
import type { Transfer } from './edit-log.js';

export interface EditSink {
  add(kind: Transfer, registerClass: RegisterClass, from: number, to: number): void;
  repeat(recipe: readonly Instruction[], to: Register): void;
  scratchSlot(registerClass: RegisterClass, which: 0 | 1): Slot;
}

export interface Spare {
  /** Registers that hold nothing that is needed afterwards, the moves' own sources and destinations aside. */
  readonly free: Mask;
  /** Those of the bank that cost nothing to use. */
  readonly cheap: Mask;
  readonly usable: Mask;
  /** Wide enough for whatever a borrowed register holds. */
  readonly widestClass: RegisterClass;
}

interface Move {
  from: Location;
  readonly to: Location;
  readonly registerClass: RegisterClass;
  readonly recipe: readonly Instruction[] | undefined;
  /** Pending moves that read this one's destination. */
  readers: number;
  /** The move that overwrites this one's source. */
  overwriter: Move | undefined;
  done: boolean;
}

const isRegister = (location: Location): boolean => locationKind(location) === LocationKind.Register;

export class ParallelMove {
  private moves: Move[] = [];
  /** The move into each location; stale unless it is among `moves`, which `done` tells. */
  private readonly moveInto: (Move | undefined)[] = [];
  private readonly registerReaders: Int32Array;
  private readonly masks: Masks;
  private bank: Bank = 0;
  /** Registers that are neither read by a pending move nor hold a result. */
  private vacant: Mask;
  private results: Mask;
  private spare: Spare;

  constructor(
    private readonly target: Target,
    private readonly sink: EditSink,
  ) {
    this.masks = masksOf(target);
    this.registerReaders = ints(this.masks.capacity);
    const { none } = this.masks;
    this.vacant = this.results = none;
    this.spare = { free: none, cheap: none, usable: none, widestClass: 0 };
  }

  get isEmpty(): boolean {
    return this.moves.length === 0;
  }

  /** With a recipe, `from` is `NONE`. A second move into the same location is taken to repeat the first. */
  add(from: Location, to: Location, registerClass: RegisterClass, recipe?: readonly Instruction[]): void {
    if (from === to || this.moveInto[to]?.done === false) return;
    const move = { from, to, registerClass, recipe, readers: 0, overwriter: undefined, done: false };
    this.moves.push((this.moveInto[to] = move));
  }

  run(bank: Bank, spare: Spare): void {
    const { moves } = this;
    this.bank = bank;
    this.spare = spare;
    this.vacant = spare.free;
    this.results = spare.usable & ~spare.free;
    for (const move of moves) {
      const overwriter = move.from === NONE ? undefined : this.moveInto[move.from];
      if (overwriter?.done === false) (move.overwriter = overwriter).readers++;
      this.read(move.from);
    }
    // Stores come first and loads last, which leaves the most registers vacant in between.
    for (const move of moves) if (isRegister(move.from) && !isRegister(move.to)) this.runChain(move);
    for (const move of moves) if (!isRegister(move.to)) this.runChain(move);
    for (const move of moves) if (isRegister(move.from)) this.runChain(move);
    for (const move of moves) if (!move.done && move.readers > 0 && this.isOnIdleCycle(move)) this.breakCycle(move);
    for (const move of moves) this.runChain(move);
    for (const move of moves) if (!move.done) this.breakCycle(move);
    this.moves = [];
  }

  /** Register cycles are short, and best broken before loads fill the vacant registers. */
  private isOnIdleCycle(first: Move): boolean {
    let move: Move | undefined = first;
    for (let steps = 0; move && move.readers === 1 && isRegister(move.to) && steps < this.masks.capacity; steps++) {
      move = move.overwriter;
      if (move === first) return true;
    }
    return false;
  }

  private maskOf(location: Location): Mask {
    return isRegister(location) ? this.masks.of(locationIndex(location)) : this.masks.none;
  }

  private read(location: Location): void {
    if (!isRegister(location)) return;
    this.registerReaders[bitOfRegister(locationIndex(location))]++;
    this.vacant &= ~this.maskOf(location);
  }

  private unread(location: Location): void {
    if (isRegister(location) && --this.registerReaders[bitOfRegister(locationIndex(location))] === 0) {
      this.vacant |= this.maskOf(location) & ~this.results;
    }
  }

  private finish(move: Move): void {
    move.done = true;
    this.results |= this.maskOf(move.to);
    this.vacant &= ~this.maskOf(move.to);
    this.unread(move.from);
  }

  private runChain(first: Move): void {
    for (let move: Move | undefined = first; move && !move.done && move.readers === 0; move = move.overwriter) {
      this.transfer(move.from, move.to, move);
      this.finish(move);
      if (move.overwriter) move.overwriter.readers--;
    }
  }

  private breakCycle(first: Move): void {
    const cheap = this.vacant & this.spare.cheap;
    if (!cheap && this.target.banks[this.bank].canSwap && this.isOnIdleCycle(first)) return this.swapRound(first);
    const temporary = this.vacant
      ? registerLocation(registerAt(this.bank, lowestBit(cheap || this.vacant)))
      : slotLocation(this.sink.scratchSlot(first.registerClass, 0));
    this.transfer(first.from, temporary, first);
    this.read(temporary);
    this.unread(first.from);
    first.from = temporary;
    const next = first.overwriter;
    first.overwriter = undefined;
    if (!next) return;
    next.readers--;
    this.runChain(next);
  }

  private swapRound(first: Move): void {
    let registerClass = first.registerClass;
    const cycle = [first];
    for (let move = first.overwriter; move && move !== first; move = move.overwriter) {
      cycle.push(move);
      if (this.target.classes[move.registerClass].size > this.target.classes[registerClass].size)
        registerClass = move.registerClass;
    }
    for (const move of cycle.slice(0, -1)) {
      this.sink.add('swap', registerClass, locationIndex(move.from), locationIndex(move.to));
    }
    for (const move of cycle) this.finish(move);
  }

  private transfer(from: Location, to: Location, move: Move): void {
    const { sink } = this;
    const { registerClass, recipe } = move;
    if (isRegister(to)) {
      if (recipe) sink.repeat(recipe, locationIndex(to));
      else sink.add(isRegister(from) ? 'move' : 'reload', registerClass, locationIndex(from), locationIndex(to));
    } else if (isRegister(from)) {
      sink.add('store', registerClass, locationIndex(from), locationIndex(to));
    } else {
      const { cheap, usable, widestClass } = this.spare;
      const through = registerAt(this.bank, lowestBit(this.vacant & cheap || this.vacant || usable));
      const parked = this.vacant ? NONE : sink.scratchSlot(widestClass, 1);
      if (parked !== NONE) sink.add('store', widestClass, through, parked);
      this.transfer(from, registerLocation(through), move);
      this.transfer(registerLocation(through), to, move);
      if (parked !== NONE) sink.add('reload', widestClass, parked, through);
    }
  }
}
