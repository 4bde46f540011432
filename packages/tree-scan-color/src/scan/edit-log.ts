import {
  InstructionFlag,
  NONE,
  type Allocation,
  type Block,
  type Edit,
  type MachineFunction,
  type Instruction,
  type Register,
  type RegisterClass,
  type Slot,
  type SlotInfo,
  type Value,
} from '@spillway/ir';
import { endSite, groupByKey, IntList, ints, siteCount } from '@spillway/ir/internal';
import { computeLiveFlags } from '@spillway/liveness/internal';
import type { Subject } from '../subject.js';

export function startSite(fn: MachineFunction, block: Block): number {
  return fn.instructionStart[block] < fn.instructionStart[block + 1] ? fn.instructionStart[block] : endSite(fn, block);
}

/** Collects edits in any order of sites, and the slots that they need beyond the spiller's. */
export class EditLog {
  private readonly edits: Edit[] = [];
  private readonly keys = new IntList();
  private readonly slots: SlotInfo[];
  private readonly scratchSlots = new Map<number, Slot>();
  private liveFlags: Uint8Array | undefined;
  private key = 0;
  private flagsSite = 0;

  constructor(private readonly subject: Subject) {
    this.slots = [...subject.residency.slots];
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

  add(edit: Edit): void {
    this.edits.push(edit);
    this.keys.push(this.key);
  }

  /** Brings a value that is in no register into one, from its slot or by its recipe. */
  fetch(value: Value, to: Register, registerClass: RegisterClass): void {
    const { recipes, slotOf } = this.subject.residency;
    const recipe = recipes[value];
    if (recipe) this.repeat(recipe, to);
    else if (slotOf[value] === NONE)
      throw new Error(`${this.subject.fn.name}: value ${value} is neither in a register nor saved`);
    else this.add({ kind: 'reload', registerClass, from: slotOf[value], to });
  }

  repeat(recipe: readonly Instruction[], to: Register): void {
    const { fn, flow } = this.subject;
    for (const instruction of recipe) {
      const writesFlags = (fn.instructionFlags[instruction] & InstructionFlag.WritesFlags) !== 0;
      const keepFlags = writesFlags && (this.liveFlags ??= computeLiveFlags(fn, flow))[this.flagsSite] === 1;
      this.add({ kind: 'rematerialize', instruction, to, keepFlags });
    }
  }

  /** A slot of the class's shape that holds nothing from one parallel move to the next. */
  scratchSlot(registerClass: RegisterClass, which: 0 | 1): Slot {
    const key = 2 * registerClass + which;
    let slot = this.scratchSlots.get(key);
    if (slot === undefined || this.subject.fn.returnsTwice) {
      const { size, alignment } = this.subject.target.classes[registerClass];
      this.scratchSlots.set(key, (slot = this.slots.push({ size, alignment }) - 1));
    }
    return slot;
  }

  finish(): Pick<Allocation, 'edits' | 'editStart' | 'slots'> {
    const sites = siteCount(this.subject.fn);
    const { start, members } = groupByKey(this.keys.items, 2 * sites, this.keys.length);
    const editStart = ints(sites + 1);
    for (let site = 0; site <= sites; site++) editStart[site] = start[2 * site];
    return { edits: this.edits.map((_, at) => this.edits[members[at]]), editStart, slots: this.slots };
  }
}
