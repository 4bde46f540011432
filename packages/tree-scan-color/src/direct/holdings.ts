import { bytes, copyOfInts, ints } from '@spillway/arrays';
import { NONE, type Bank, type Block, type Register, type Value } from '@spillway/ir';
import { SIZE_WEIGHT } from '@spillway/spill-model';
import type { Outline, Releases } from '@spillway/spill-model/internal';
import { DirectLog } from './log.js';

/** A value that needs no store to lose its register counts as this many times further from its next use. */
const CLEAN_BONUS = 2;
const CONSTANT_BONUS = 4;

/** The register of a mask's lowest bit. No bank has more than 32 here. */
export function lowestIn(bank: Bank, mask: number): Register {
  return 32 * bank + 31 - Math.clz32(mask & -mask);
}

/**
 * Which value is in which register at the direct scan's current place. A released value stays in its register until
 * that is wanted. A live value in no register is in its slot, or has a recipe.
 */
export class Holdings {
  readonly outline: Outline;
  readonly log: DirectLog;
  readonly registerOf: Int32Array;
  readonly holder: Int32Array;
  readonly free: Int32Array;
  /** 1 for a value in a register whose slot has it too. */
  readonly clean: Uint8Array;
  readonly nextUse: Int32Array;
  /** For each bank, the registers that cost no further save: anywhere, and in the current block. */
  readonly open: Int32Array;
  readonly cheap: Int32Array;
  /** For each bank, the registers that values are to be back in at the header of the current loop. */
  readonly carried: Int32Array;
  /** As a mask, the register that each web was last in. */
  private readonly habit: Int32Array;
  heat = 0;
  position = 0;
  frameless = false;
  private inLoop = false;

  constructor(readonly releases: Releases) {
    const { fn, constraints, firstUse } = (this.outline = releases.outline);
    const { usable, unpaid } = constraints;
    this.log = new DirectLog(this.outline);
    this.registerOf = ints(fn.valueCount).fill(NONE);
    this.holder = ints(32 * usable.length);
    this.free = copyOfInts(usable);
    this.clean = bytes(fn.valueCount);
    this.nextUse = copyOfInts(firstUse);
    this.open = ints(usable.length);
    this.cheap = ints(usable.length);
    this.carried = ints(usable.length);
    this.habit = ints(2 * fn.valueCount);
    for (let bank = 0; bank < usable.length; bank++) {
      let closed = unpaid[bank];
      for (let count = releases.paid[bank]; count > 0; count--) closed &= closed - 1;
      this.open[bank] = usable[bank] & ~closed;
    }
  }

  goToBlock(block: Block): void {
    const { fn, target, heat, position, flow } = this.outline;
    const { calleeSaved } = target.conventions[fn.convention];
    this.heat = heat[block];
    this.inLoop = flow.loops.depth[block] > 0;
    this.position = position[block];
    this.log.weight = flow.frequency[block] + SIZE_WEIGHT;
    this.frameless = this.releases.frameless[block] === 1;
    for (let bank = 0; bank < this.open.length; bank++)
      this.cheap[bank] = this.frameless ? this.open[bank] & ~calleeSaved[bank] : this.open[bank];
  }

  held(bank: Bank): number {
    return this.outline.constraints.usable[bank] & ~this.free[bank];
  }

  isResident(value: Value): boolean {
    return this.releases.releasedUpTo[value] < this.heat;
  }

  /** Whether there is room for the value across some call. */
  outlastsCall(value: Value): boolean {
    return this.outline.callHeat[value] > this.releases.releasedUpTo[value];
  }

  /** Whether a result that must go to a fixed register anyway would on its way overwrite one of the caller's. */
  hadBetterLeave(result: Value, register: Register): boolean {
    const { fn, target, wish } = this.outline;
    const bank = register >> 5;
    if (!(wish[result] & this.free[bank] & this.cheap[bank]) || this.inLoop || this.outlastsCall(result)) return false;
    return (target.conventions[fn.convention].calleeSaved[bank] & (1 << register)) !== 0;
  }

  put(value: Value, register: Register): void {
    this.registerOf[value] = register;
    this.holder[register] = value;
    this.free[register >> 5] &= ~(1 << register);
  }

  /** As `put`, and the value's web will prefer this register from now on. */
  settle(value: Value, register: Register): void {
    this.put(value, register);
    this.habit[this.outline.web[value]] = 1 << register;
  }

  /** Takes a value that was just computed. The log must be at the site after that. */
  define(value: Value, register: Register): void {
    this.settle(value, register);
    this.clean[value] = 0;
    if (this.releases.releasedUpTo[value] === 0 || this.outline.constraints.recipeLength[value] !== 0) return;
    if (this.frameless) this.log.storeOnlyAtEvictions(value);
    else this.log.storeAtDefinition(value, register);
  }

  fetch(value: Value, register: Register): void {
    this.log.fetch(value, register);
    this.settle(value, register);
    this.clean[value] = 1;
  }

  vacate(value: Value): void {
    const register = this.registerOf[value];
    if (register === NONE) return;
    this.registerOf[value] = NONE;
    this.free[register >> 5] |= 1 << register;
  }

  /** Sees to it that the value can do without its register, if it has one. */
  save(value: Value): void {
    if (this.clean[value] || this.registerOf[value] === NONE) return;
    if (this.outline.constraints.recipeLength[value] === 0) this.log.storeAtEviction(value, this.registerOf[value]);
    this.clean[value] = 1;
  }

  evict(value: Value): void {
    this.save(value);
    this.vacate(value);
  }

  /** The best of some registers for the value. */
  choose(value: Value, bank: Bank, among: number): Register {
    const { web, wish, avoid, heir, constraints } = this.outline;
    const lasts = this.outlastsCall(value) || this.outlastsCall(heir[value]);
    let choices = (lasts && among & constraints.preserved[bank]) || among;
    const liked = choices & this.habit[web[value]] || choices & this.habit[web[heir[value]]] || choices & wish[value];
    if (liked) return lowestIn(bank, liked);
    if (!lasts) choices = choices & ~constraints.preserved[bank] || choices;
    choices = choices & ~this.carried[bank] || choices;
    return lowestIn(bank, choices & ~avoid[value] || choices);
  }

  /** Of the values in these registers, the one that is missed least; `NONE` if there is none. */
  victimIn(bank: Bank, among: number, residentsToo: boolean): Value {
    const { recipeLength } = this.outline.constraints;
    let victim = NONE;
    let furthest = -1;
    for (let left = among; left !== 0; left &= left - 1) {
      const value = this.holder[lowestIn(bank, left)];
      if (!residentsToo && this.isResident(value)) continue;
      const bonus = recipeLength[value] ? CONSTANT_BONUS : this.clean[value] ? CLEAN_BONUS : 1;
      const distance = Math.min(Math.max(this.nextUse[value] - this.position, 0), 1 << 24) * bonus;
      if (distance <= furthest) continue;
      furthest = distance;
      victim = value;
    }
    return victim;
  }

  /** Frees a register of the mask for the value. Those in `kept` keep what they hold, and `read` ones are not written yet. */
  take(value: Value, bank: Bank, mask: number, kept: number, read: number): Register {
    const choices = mask & this.free[bank] & this.cheap[bank];
    return choices ? this.choose(value, bank, choices) : this.makeRoom(bank, mask, kept, read);
  }

  private makeRoom(bank: Bank, mask: number, kept: number, read: number): Register {
    const taken = mask & ~this.free[bank] & ~kept;
    const refuge = this.free[bank] & this.cheap[bank] & ~read;
    let victim = this.victimIn(bank, taken, refuge !== 0);
    if (victim === NONE && mask & this.free[bank]) {
      const register = lowestIn(bank, mask & this.free[bank] & this.open[bank] || mask & this.free[bank]);
      this.open[bank] |= 1 << register;
      this.cheap[bank] |= 1 << register;
      return register;
    }
    // The spiller counts registers and not classes, so narrow ones can still cost a resident its register.
    if (victim === NONE) victim = this.victimIn(bank, taken, true);
    if (victim === NONE) return NONE;
    const register = this.registerOf[victim];
    if (refuge === 0) this.evict(victim);
    else {
      this.vacate(victim);
      this.put(victim, this.choose(victim, bank, refuge));
      this.log.move(victim, register, this.registerOf[victim]);
    }
    return register;
  }
}
