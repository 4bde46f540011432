/**
 * The direct scan's edits. A value that loses its register can be stored there and then, or after each of its
 * definitions. Both are noted, and the cheaper kind is kept at the end. Until then a slot goes by the number of its web.
 */
import { floats, IntList, ints } from '@spillway/arrays';
import {
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  siteCount,
  slotLocation,
  type Allocation,
  type Edit,
  type Instruction,
  type Register,
  type RegisterClass,
  type Slot,
  type Value,
} from '@spillway/ir';
import { SIZE_WEIGHT } from '@spillway/spill-model';
import { inputOf, stepCost, type Outline } from '@spillway/spill-model/internal';
import type { Transfer } from '../scan/edit-log.js';
import { computeLiveFlags } from '../scan/live-flags.js';
import type { EditSink } from '../scan/parallel-move.js';
import { SlotTable } from './slots.js';

enum Kind {
  Move,
  Swap,
  Reload,
  Store,
  Rematerialize,
  StoreAtDefinition,
  StoreAtEviction,
  Dropped,
}

const KINDS = { move: Kind.Move, swap: Kind.Swap, reload: Kind.Reload, store: Kind.Store };
const FIELDS = 4;
const KIND_BITS = 3;
const KIND_MASK = (1 << KIND_BITS) - 1;

/** A large function's list gets room to spare: pages that are never touched cost nothing, and a list that grows leaves copies. */
function expectedEdits(instructions: number): number {
  return instructions > 1 << 16 ? 4 * instructions : 16 + (instructions >> 1);
}

export class DirectLog implements EditSink {
  /** Where edits go now, the place in a block with the same flags live, and how often they run. */
  site = 0;
  flagsSite = 0;
  weight = 0.5;
  /** Of the stores, reloads and rematerialisations, by frequency, less that of the constants that were dropped. */
  cost = 0;
  /** Each edit's site with its kind, and three numbers. */
  private readonly fields: IntList;
  /** What each value's two kinds of store would cost. */
  private readonly atDefinitions: Float64Array;
  private readonly atEvictions: Float64Array;
  readonly slots: SlotTable;
  private liveFlags: Uint8Array | undefined = undefined;

  constructor(private readonly outline: Outline) {
    this.fields = new IntList(FIELDS * expectedEdits(outline.fn.instructionCount));
    this.atDefinitions = floats(outline.fn.valueCount);
    this.atEvictions = floats(outline.fn.valueCount);
    this.slots = new SlotTable(outline);
  }

  private record(kind: Kind, detail: number, from: number, to: number): void {
    const { fields } = this;
    fields.push((this.site << KIND_BITS) | kind);
    fields.push(detail);
    fields.push(from);
    fields.push(to);
  }

  add(kind: Transfer, registerClass: RegisterClass, from: number, to: number): void {
    const { load, store } = this.outline.target.costs;
    if (kind === 'reload') this.access(from, load);
    if (kind === 'store') this.access(to, store);
    this.record(KINDS[kind], registerClass, from, to);
  }

  move(value: Value, from: Register, to: Register): void {
    this.record(Kind.Move, this.outline.fn.valueClass[value], from, to);
  }

  /** Notes that a slot is read or written here. */
  access(slot: Slot, price: number): void {
    this.slots.use(slot, this.weight);
    this.cost += price * this.weight;
  }

  /** Brings a value that is in no register into one, from its slot or by its recipe. */
  fetch(value: Value, to: Register): void {
    const { fn, target, web } = this.outline;
    const { recipeLength, definer } = this.outline.constraints;
    if (recipeLength[value] === 0) {
      this.access(web[value], target.costs.load);
      return this.record(Kind.Reload, fn.valueClass[value], web[value], to);
    }
    if (recipeLength[value] === 2) this.repeatStep(definer[inputOf(fn, definer[value])], to);
    this.repeatStep(definer[value], to);
  }

  repeat(recipe: readonly Instruction[], to: Register): void {
    for (const instruction of recipe) this.repeatStep(instruction, to);
  }

  /** What one run of a rematerialisable instruction costs here. */
  priceOf(instruction: Instruction): number {
    return this.weight * stepCost(this.outline.fn, this.outline.target, instruction);
  }

  private repeatStep(instruction: Instruction, to: Register): void {
    const { fn, flow } = this.outline;
    const writesFlags = (fn.instructionFlags[instruction] & InstructionFlag.WritesFlags) !== 0;
    const keepFlags = writesFlags && (this.liveFlags ??= computeLiveFlags(fn, flow))[this.flagsSite] === 1;
    this.cost += this.priceOf(instruction);
    this.record(Kind.Rematerialize, keepFlags ? 1 : 0, instruction, to);
  }

  storeAtDefinition(value: Value, from: Register): void {
    this.atDefinitions[value] += this.weight;
    this.record(Kind.StoreAtDefinition, value, from, 0);
  }

  /** For a definition that no store can follow, or should. */
  storeOnlyAtEvictions(value: Value): void {
    this.atDefinitions[value] = Infinity;
  }

  storeAtEviction(value: Value, from: Register): void {
    this.atEvictions[value] += this.weight;
    this.record(Kind.StoreAtEviction, value, from, 0);
  }

  scratchSlot(registerClass: RegisterClass, which: number): Slot {
    return this.slots.scratch(registerClass, which);
  }

  /** Makes the edit at `at` a plain store if its kind is the cheaper for its value. Returns whether it stays. */
  private settleStore(at: number, kind: Kind): boolean {
    const { items } = this.fields;
    const { fn, web } = this.outline;
    const value = items[at + 1];
    const early = this.atDefinitions[value];
    const late = this.atEvictions[value];
    const stays = (early > 0 && early <= late) === (kind === Kind.StoreAtDefinition);
    items[at] += (stays ? Kind.Store : Kind.Dropped) - kind;
    if (!stays) return false;
    items[at + 1] = fn.valueClass[value];
    items[at + 3] = web[value];
    this.slots.use(web[value], SIZE_WEIGHT);
    return true;
  }

  private editAt(at: number, slotOf: Int32Array): Edit {
    const { items } = this.fields;
    const registerClass = items[at + 1];
    const from = items[at + 2];
    const to = items[at + 3];
    const kind: Kind = items[at] & KIND_MASK;
    if (kind === Kind.Reload) return { kind: 'reload', registerClass, from: slotOf[from], to };
    if (kind === Kind.Store) return { kind: 'store', registerClass, from, to: slotOf[to] };
    if (kind === Kind.Rematerialize)
      return { kind: 'rematerialize', instruction: from, to, keepFlags: items[at + 1] === 1 };
    return { kind: kind === Kind.Move ? 'move' : 'swap', registerClass, from, to };
  }

  /** Also gives the operands in memory their true slots. */
  finish(locations: Int32Array): Pick<Allocation, 'edits' | 'editStart' | 'slots'> {
    const { fn, target } = this.outline;
    const { items, length } = this.fields;
    const sites = siteCount(fn);
    const editStart = ints(sites + 1);
    for (let at = 0; at < length; at += FIELDS) {
      const kind: Kind = items[at] & KIND_MASK;
      if (kind < Kind.StoreAtDefinition || this.settleStore(at, kind)) editStart[items[at] >> KIND_BITS]++;
    }
    for (let value = 0; value < fn.valueCount; value++) {
      const late = this.atEvictions[value];
      if (late > 0) this.cost += target.costs.store * Math.min(this.atDefinitions[value] || late, late);
    }
    for (let site = 1; site <= sites; site++) editStart[site] += editStart[site - 1];
    const { slots, slotOf } = this.slots.assign();
    const edits = new Array<Edit>(editStart[sites]);
    for (let at = length - FIELDS; at >= 0; at -= FIELDS) {
      const kind: Kind = items[at] & KIND_MASK;
      if (kind !== Kind.Dropped) edits[--editStart[items[at] >> KIND_BITS]] = this.editAt(at, slotOf);
    }
    for (let operand = 0; slots.length > 0 && operand < locations.length; operand++) {
      if (locationKind(locations[operand]) === LocationKind.Slot)
        locations[operand] = slotLocation(slotOf[locationIndex(locations[operand])]);
    }
    return { edits, editStart, slots };
  }
}
