import { groupByKey, IntList, ints } from '@spillway/arrays';
import {
  endSite,
  InstructionFlag,
  NONE,
  siteCount,
  type Allocation,
  type Block,
  type Edit,
  type Instruction,
  type MachineFunction,
  type Register,
  type RegisterClass,
  type Slot,
  type SlotInfo,
  type Value,
} from '@spillway/ir';
import type { PreparedFunction } from '../prepare.js';
import { computeLiveFlags } from './live-flags.js';

export function startSite(fn: MachineFunction, block: Block): number {
  return fn.instructionStart[block] < fn.instructionStart[block + 1] ? fn.instructionStart[block] : endSite(fn, block);
}

/** The edits that carry a value from one place to another. */
export type Transfer = Exclude<Edit['kind'], 'rematerialize'>;

const TRANSFERS: readonly Transfer[] = ['reload', 'store', 'move', 'swap'];
const REMATERIALIZE = TRANSFERS.length;
const FIELDS = 4;

/** Collects edits in any order of sites, and the slots that they need beyond the spiller's. */
export class EditLog {
  /** Each edit's kind and three numbers. Objects that lived through the scan would keep the garbage collector busy. */
  private readonly fields = new IntList(16 * FIELDS);
  private readonly keys = new IntList();
  private readonly slots: SlotInfo[];
  private readonly scratchSlots = new Map<number, Slot>();
  private liveFlags: Uint8Array | undefined;
  private key = 0;
  private flagsSite = 0;

  constructor(private readonly prepared: PreparedFunction) {
    this.slots = [...prepared.residency.slots];
  }

  /** Later edits go at the end of this site. `flagsSite` is the place in a block with the same flags live. */
  goTo(site: number, flagsSite: number = site): void {
    this.key = 2 * site + 1;
    this.flagsSite = flagsSite;
  }

  /** Later edits go before those that `goTo` put at this site. */
  goBefore(site: number): void {
    this.key = 2 * site;
    this.flagsSite = site;
  }

  add(kind: Transfer, registerClass: RegisterClass, from: number, to: number): void {
    this.record(TRANSFERS.indexOf(kind), registerClass, from, to);
  }

  private record(kind: number, detail: number, from: number, to: number): void {
    const { fields } = this;
    fields.push(kind);
    fields.push(detail);
    fields.push(from);
    fields.push(to);
    this.keys.push(this.key);
  }

  private editAt(index: number): Edit {
    const { items } = this.fields;
    const at = FIELDS * index;
    return items[at] === REMATERIALIZE
      ? { kind: 'rematerialize', instruction: items[at + 2], to: items[at + 3], keepFlags: items[at + 1] === 1 }
      : { kind: TRANSFERS[items[at]], registerClass: items[at + 1], from: items[at + 2], to: items[at + 3] };
  }

  /** Brings a value that is in no register into one, from its slot or by its recipe. */
  fetch(value: Value, to: Register, registerClass: RegisterClass): void {
    const { recipes, slotOf } = this.prepared.residency;
    const recipe = recipes[value];
    if (recipe) this.repeat(recipe, to);
    else if (slotOf[value] === NONE)
      throw new Error(`${this.prepared.fn.name}: value ${value} is neither in a register nor saved`);
    else this.add('reload', registerClass, slotOf[value], to);
  }

  repeat(recipe: readonly Instruction[], to: Register): void {
    const { fn, flow } = this.prepared;
    for (const instruction of recipe) {
      const writesFlags = (fn.instructionFlags[instruction] & InstructionFlag.WritesFlags) !== 0;
      const keepFlags = writesFlags && (this.liveFlags ??= computeLiveFlags(fn, flow))[this.flagsSite] === 1;
      this.record(REMATERIALIZE, keepFlags ? 1 : 0, instruction, to);
    }
  }

  /** A slot of the class's shape that holds nothing from one parallel move to the next. */
  scratchSlot(registerClass: RegisterClass, which: number): Slot {
    const key = which * this.prepared.target.classes.length + registerClass;
    let slot = this.scratchSlots.get(key);
    if (slot === undefined || this.prepared.fn.returnsTwice) {
      const { size, alignment } = this.prepared.target.classes[registerClass];
      this.scratchSlots.set(key, (slot = this.slots.push({ size, alignment }) - 1));
    }
    return slot;
  }

  finish(): Pick<Allocation, 'edits' | 'editStart' | 'slots'> {
    const sites = siteCount(this.prepared.fn);
    const { start, members } = groupByKey(this.keys.items, 2 * sites, this.keys.length);
    const editStart = ints(sites + 1);
    for (let site = 0; site <= sites; site++) editStart[site] = start[2 * site];
    const edits = new Array<Edit>(members.length);
    for (let at = 0; at < edits.length; at++) edits[at] = this.editAt(members[at]);
    return { edits, editStart, slots: this.slots };
  }
}
