/**
 * Turns moves that happen at once, between the registers and slots of one bank, into a sequence.
 *
 * A move runs once nothing still reads its destination. What remains then is cycles, and each is broken through a
 * free register, by a swap, or through a scratch slot. A move from memory to memory passes through a free register,
 * or one that is borrowed and put back. Each destination must appear once. Linear in the moves.
 *
 * With mixed widths, a wide source can block several narrow moves, so cycles intertwine. Sources are then set aside,
 * the widest first, until all moves can run.
 */
import { bytes, ints } from '@spillway/arrays';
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
  scratchSlot(registerClass: RegisterClass, which: number): Slot;
}

export interface Spare {
  /** Registers that hold nothing that is needed afterwards, the moves' own sources and destinations aside. */
  readonly free: Mask;
  /** Those of the bank that cost nothing to use. */
  readonly cheap: Mask;
  readonly usable: Mask;
  /** For each width, a class that is large enough for whatever a borrowed place of that width holds. */
  readonly largestClass: ArrayLike<RegisterClass>;
}

interface Move {
  from: Location;
  readonly to: Location;
  readonly registerClass: RegisterClass;
  readonly units: number;
  readonly recipe: readonly Instruction[] | undefined;
  /** Pending moves that read this one's destination. */
  readers: number;
  /** The move that overwrites this one's source. */
  overwriter: Move | undefined;
  /** Further ones, where narrower moves share that. */
  others: Move[] | undefined;
  done: boolean;
}

const isRegister = (location: Location): boolean => locationKind(location) === LocationKind.Register;

/** A later unit of the place that begins at a register location. */
const unitOf = (location: Location, unit: number): Location => location + registerLocation(unit);

export class ParallelMove {
  private moves: Move[] = [];
  /** The move into each unit or slot; stale unless it is among `moves`, which `done` tells. */
  private readonly moveInto: (Move | undefined)[] = [];
  private readonly registerReaders: Int32Array;
  /** For each unit that is not vacant, the width of what it holds. */
  private readonly widthAt: Uint8Array;
  private readonly masks: Masks;
  private bank: Bank = 0;
  /** Registers that are neither read by a pending move nor hold a result. */
  private vacant: Mask;
  private results: Mask;
  /** The destinations of pending moves. */
  private awaited: Mask;
  /** How many scratch slots hold a source. */
  private setAside = 0;
  private spare: Spare;

  constructor(
    private readonly target: Target,
    private readonly sink: EditSink,
  ) {
    this.masks = masksOf(target);
    this.registerReaders = ints(this.masks.capacity);
    const { none } = this.masks;
    this.widthAt = bytes(this.masks.capacity).fill(1);
    this.vacant = this.results = this.awaited = none;
    this.spare = { free: none, cheap: none, usable: none, largestClass: [] };
  }

  get isEmpty(): boolean {
    return this.moves.length === 0;
  }

  /** With a recipe, `from` is `NONE`. A second move into the same location is taken to repeat the first. */
  add(from: Location, to: Location, registerClass: RegisterClass, recipe?: readonly Instruction[]): void {
    if (from === to || this.moveInto[to]?.done === false) return;
    const units = this.target.classes[registerClass].units ?? 1;
    const move = {
      from,
      to,
      registerClass,
      units,
      recipe,
      readers: 0,
      overwriter: undefined,
      others: undefined,
      done: false,
    };
    this.moves.push((this.moveInto[to] = move));
    for (let unit = 1; unit < units && isRegister(to); unit++) this.moveInto[unitOf(to, unit)] = move;
    this.awaited |= this.maskOf(to, units);
  }

  /** Says what a place holds that is not free. Needed only where a move goes from memory to memory. */
  declare(register: Register, units: number): void {
    const bit = bitOfRegister(register);
    for (let unit = bit; unit < bit + units; unit++) this.widthAt[unit] = units;
  }

  private findOverwriters(move: Move): void {
    for (let unit = 0; unit < (isRegister(move.from) ? move.units : 1); unit++) {
      const overwriter = this.moveInto[unitOf(move.from, unit)];
      if (overwriter?.done !== false || overwriter === move.overwriter || move.others?.includes(overwriter)) continue;
      overwriter.readers++;
      if (move.overwriter) (move.others ??= []).push(overwriter);
      else move.overwriter = overwriter;
    }
  }

  run(bank: Bank, spare: Spare): void {
    const { moves } = this;
    this.bank = bank;
    this.spare = spare;
    this.vacant = spare.free;
    this.results = spare.usable & ~spare.free;
    this.setAside = 0;
    let widest = 1;
    for (const move of moves) {
      if (move.from !== NONE) this.findOverwriters(move);
      this.read(move.from, move.units);
      if (move.units > widest) widest = move.units;
    }
    // Stores come first and loads last, which leaves the most registers vacant in between.
    for (const move of moves) if (isRegister(move.from) && !isRegister(move.to)) this.runChain(move);
    for (const move of moves) if (!isRegister(move.to)) this.runChain(move);
    for (const move of moves) if (isRegister(move.from)) this.runChain(move);
    for (const move of moves) if (!move.done && move.readers > 0 && this.isOnIdleCycle(move)) this.breakCycle(move);
    for (const move of moves) this.runChain(move);
    for (let units = widest; units > 0; units >>= 1) {
      for (const move of moves) if (!move.done && move.overwriter && move.units === units) this.breakCycle(move);
    }
    this.moves = [];
  }

  /** Register cycles are short, and best broken before loads fill the vacant registers. */
  private isOnIdleCycle(first: Move): boolean {
    let move: Move | undefined = first;
    for (let steps = 0; move && move.readers === 1 && isRegister(move.to) && steps < this.masks.capacity; steps++) {
      if (move.units !== first.units) return false;
      move = move.overwriter;
      if (move === first) return true;
    }
    return false;
  }

  private maskOf(location: Location, units: number): Mask {
    return isRegister(location) ? this.masks.span(bitOfRegister(locationIndex(location)), units) : this.masks.none;
  }

  private read(location: Location, units: number): void {
    if (!isRegister(location)) return;
    this.registerReaders[bitOfRegister(locationIndex(location))]++;
    this.declare(locationIndex(location), units);
    this.vacant &= ~this.maskOf(location, units);
  }

  private unread(location: Location, units: number): void {
    if (isRegister(location) && --this.registerReaders[bitOfRegister(locationIndex(location))] === 0) {
      this.vacant |= this.maskOf(location, units) & ~this.results;
    }
  }

  private finish(move: Move): void {
    const written = this.maskOf(move.to, move.units);
    move.done = true;
    if (written) this.declare(locationIndex(move.to), move.units);
    this.results |= written;
    this.vacant &= ~written;
    this.awaited &= ~written;
    this.unread(move.from, move.units);
  }

  /** Lets go of the move's source. Returns one move that waited for that; it runs the others, which are narrower, itself. */
  private unblock(move: Move): Move | undefined {
    const { overwriter, others } = move;
    move.overwriter = move.others = undefined;
    if (overwriter) overwriter.readers--;
    for (let at = 0; others && at < others.length; at++) {
      others[at].readers--;
      this.runChain(others[at]);
    }
    return overwriter;
  }

  private runChain(first: Move | undefined): void {
    for (let move = first; move && !move.done && move.readers === 0; move = this.unblock(move)) {
      this.transfer(move.from, move.to, move);
      this.finish(move);
    }
  }

  private breakCycle(first: Move): void {
    const { masks } = this;
    const isIdle = this.isOnIdleCycle(first);
    // An idle cycle is through before any other move wants its destination.
    const vacant = isIdle ? this.vacant : this.vacant & ~this.awaited;
    const cheap = masks.placesIn(vacant & this.spare.cheap, first.units);
    if (!cheap && this.target.banks[this.bank].canSwap && isIdle) return this.swapRound(first);
    const places = cheap || masks.placesIn(vacant, first.units);
    const slotsInUse = this.setAside;
    const temporary = places
      ? registerLocation(registerAt(this.bank, lowestBit(places)))
      : slotLocation(this.sink.scratchSlot(first.registerClass, 2 * this.setAside++));
    this.transfer(first.from, temporary, first);
    this.read(temporary, first.units);
    this.unread(first.from, first.units);
    first.from = temporary;
    this.runChain(this.unblock(first));
    if (first.done) this.setAside = slotsInUse;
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
    } else this.transferInMemory(from, to, move);
  }

  private transferInMemory(from: Location, to: Location, move: Move): void {
    const { sink, masks, bank, vacant } = this;
    const { cheap, usable, largestClass } = this.spare;
    const { units } = move;
    const bit = lowestBit(
      masks.placesIn(vacant & cheap, units) || masks.placesIn(vacant, units) || masks.placesIn(usable, units),
    );
    const borrowed: [RegisterClass, Register, Slot][] = [];
    for (let left = masks.span(bit, units) & ~vacant; left;) {
      const width = this.widthAt[lowestBit(left)];
      const start = lowestBit(left) & -width;
      const slot = sink.scratchSlot(largestClass[width], 2 * borrowed.length + 1);
      borrowed.push([largestClass[width], registerAt(bank, start), slot]);
      left &= ~masks.span(start, width);
    }
    const through = registerLocation(registerAt(bank, bit));
    for (const [registerClass, register, slot] of borrowed) sink.add('store', registerClass, register, slot);
    this.transfer(from, through, move);
    this.transfer(through, to, move);
    for (const [registerClass, register, slot] of borrowed) sink.add('reload', registerClass, slot, register);
  }
}
