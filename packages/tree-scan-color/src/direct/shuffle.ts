import { IntList } from '@spillway/arrays';
import {
  NONE,
  registerLocation,
  slotLocation,
  type Bank,
  type Location,
  type Register,
  type RegisterClass,
  type Value,
} from '@spillway/ir';
import { inputOf } from '@spillway/spill-model/internal';
import { ParallelMove } from '../scan/parallel-move.js';
import type { Holdings } from './holdings.js';

/** Moves that happen at once in one bank. It orders those between registers itself, unless they form a cycle. */
export class Shuffle {
  /** Each move's value, source and destination. A source of `NONE` is the value's slot or recipe. */
  private readonly moves = new IntList(96);
  private mover: ParallelMove | undefined = undefined;
  private largestClasses: RegisterClass[][] | undefined = undefined;
  private writesSlots = false;

  constructor(private readonly holdings: Holdings) {}

  add(value: Value, from: Register, to: Register): void {
    this.moves.push(value);
    this.moves.push(from);
    this.moves.push(to);
  }

  addStore(value: Value, from: Register, slot: number): void {
    this.writesSlots = true;
    this.addInGeneral(value, from, slotLocation(slot));
  }

  private addInGeneral(value: Value, from: Register, to: Location): void {
    const { fn, target, web, constraints } = this.holdings.outline;
    const { recipeLength, definer } = constraints;
    const mover = (this.mover ??= new ParallelMove(target, this.holdings.log));
    const registerClass = fn.valueClass[value];
    if (from !== NONE) mover.add(registerLocation(from), to, registerClass);
    else if (recipeLength[value] === 0) mover.add(slotLocation(web[value]), to, registerClass);
    else {
      const before = recipeLength[value] === 2 ? [definer[inputOf(fn, definer[value])]] : [];
      mover.add(NONE, to, registerClass, [...before, definer[value]]);
    }
  }

  /** Emits the moves between registers that nothing waits for. Returns their destinations. */
  private emitReady(): number {
    const { moves } = this;
    const { items } = moves;
    let sources = 0;
    let written = 0;
    let waiting = 0;
    for (let at = 0; at < moves.length; at += 3) if (items[at + 1] !== NONE) sources |= 1 << items[at + 1];
    for (let at = 0; at < moves.length; at += 3) {
      const from = items[at + 1];
      const to = items[at + 2];
      if (sources & (1 << to) || (from === NONE && sources !== 0)) {
        items[waiting++] = items[at];
        items[waiting++] = from;
        items[waiting++] = to;
        continue;
      }
      if (from === NONE) this.holdings.log.fetch(items[at], to);
      else this.holdings.log.move(items[at], from, to);
      written |= 1 << to;
    }
    moves.length = waiting;
    return written;
  }

  /** Leaves the registers in `preserved` as they are. */
  run(bank: Bank, preserved: number): void {
    const { moves, holdings } = this;
    while (!this.writesSlots && moves.length > 0) {
      const written = this.emitReady();
      if (written === 0) break;
      preserved |= written;
    }
    if (!this.writesSlots && moves.length === 0) return;
    for (let at = 0; at < moves.length; at += 3)
      this.addInGeneral(moves.items[at], moves.items[at + 1], registerLocation(moves.items[at + 2]));
    moves.length = 0;
    this.writesSlots = false;
    const usable = holdings.outline.constraints.usable[bank];
    const largestClass = (this.largestClasses ??= this.findLargestClasses())[bank];
    this.mover?.run(bank, { free: usable & ~preserved, cheap: holdings.cheap[bank], usable, largestClass });
  }

  private findLargestClasses(): RegisterClass[][] {
    const { fn, target } = this.holdings.outline;
    const largest = target.banks.map(() => [NONE, NONE]);
    for (let value = 0; value < fn.valueCount; value++) {
      const { bank, size, units = 1 } = target.classes[fn.valueClass[value]];
      const known = largest[bank][1];
      if (units === 1 && (known === NONE || size > target.classes[known].size)) largest[bank][1] = fn.valueClass[value];
    }
    return largest;
  }
}
