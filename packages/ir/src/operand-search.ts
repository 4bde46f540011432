/**
 * The search behind `assignOperands`. It places items in the order given, and tries first the registers that are
 * already lost to values living through the instruction, so the result tends to leave them the most room. Once only
 * single registers remain to be placed, those that no remaining item can tell apart are tried once. Exponential at worst
 * (the problem holds list colouring), hence the step limit; linear in items times registers when nothing is undone.
 */
import { NONE, type Operand } from './ids.js';
import { lowestBit, type Mask, type Masks } from './masks.js';

const STEP_LIMIT = 50_000;
/** Stands for the value in a register that no other use may share. */
export const EXCLUSIVE = -2;

/** An operand, or a tied pair. */
export interface Item {
  readonly operand: Operand;
  readonly units: number;
  mask: Mask;
  /** The value that the place holds while uses are read, `EXCLUSIVE`, or `NONE` if it is free then. */
  readonly reads: number;
  readonly writes: boolean;
  /** The earlier item whose place decides this one's, which is `distance` further on. */
  anchor: Item | undefined;
  distance: number;
  bit: number;
}

export class Search {
  private steps = 0;
  /** From this item on, each takes one register and chooses it alone. */
  private readonly simpleFrom: number;

  constructor(
    private readonly masks: Masks,
    private readonly items: readonly Item[],
    private readonly clobbered: Mask,
  ) {
    this.simpleFrom = items.findLastIndex(({ units, anchor }) => units > 1 || anchor !== undefined) + 1;
  }

  place(index: number, read: Mask, written: Mask): boolean {
    if (index === this.items.length) return true;
    if (++this.steps > STEP_LIMIT) return false;
    const { masks } = this;
    const item = this.items[index];
    const { units, anchor } = item;
    const shared = this.holding(item.reads, index);
    const taken = (item.writes ? written : masks.none) | (item.reads === NONE ? masks.none : read & ~shared);
    const lost = read | written;
    let open = item.mask & masks.placesIn(~taken, units);
    if (anchor) open &= masks.bit(anchor.bit + item.distance);
    while (open) {
      const costless = open & masks.placesIn(lost, units) || open & masks.placesIn(this.clobbered, units);
      item.bit = lowestBit(open & shared || costless || open);
      const chosen = masks.span(item.bit, units);
      const nowRead = item.reads === NONE ? read : read | chosen;
      if (this.place(index + 1, nowRead, item.writes ? written | chosen : written)) return true;
      open &= ~(chosen & lost || index < this.simpleFrom ? chosen : this.alike(chosen, index + 1) & ~lost);
    }
    return false;
  }

  /** The units in which the items before `end` read the value. */
  private holding(value: number, end: number): Mask {
    let units = this.masks.none;
    for (let index = 0; value >= 0 && index < end; index++) {
      const other = this.items[index];
      if (other.reads === value) units |= this.masks.span(other.bit, other.units);
    }
    return units;
  }

  private alike(chosen: Mask, from: number): Mask {
    let alike = this.masks.all;
    for (let index = from; index < this.items.length; index++) {
      const { mask } = this.items[index];
      alike &= mask & chosen ? mask : ~mask;
    }
    return alike;
  }
}
