/**
 * Parks spilled values in registers that can only be moved to and from, such as Thumb-1's high ones, so that a store or a
 * reload becomes a move. The most used webs choose first, and a register that must be saved is taken only if that pays.
 * No operand may be in memory.
 */
import { bytes } from '@spillway/arrays';
import { blockFrequencies, dominatorTree, loopForest } from '@spillway/dominance';
import { type Allocation, type Costs, type Instruction, type MachineFunction, type Slot } from '@spillway/ir';
import { ownerOf } from '@spillway/ir/internal';
import { findSlotWebs, Steps, type SlotWeb } from './slot-webs.js';

/** Frequencies are estimates, while a save is certain. */
const MARGIN = 2;

export interface ParkingRegister {
  readonly mustBeSaved: boolean;
  /** The instructions that destroy it. */
  readonly destroyers: readonly Instruction[];
}

function runFrequencies(fn: MachineFunction): (run: number) => number {
  const tree = dominatorTree(fn);
  const ofBlock = blockFrequencies(tree, fn.edgeProbability, loopForest(tree));
  return (run) => {
    const edge = run - fn.blockCount;
    return edge < 0 ? ofBlock[run] : ofBlock[ownerOf(fn.edgeStart, edge)] * fn.edgeProbability[edge];
  };
}

/** Takes the web's steps, unless one is taken. */
function occupy(taken: Uint8Array, { spans }: SlotWeb): boolean {
  for (let at = 0; at < spans.length; at += 2) if (taken.subarray(spans[at], spans[at + 1]).includes(1)) return false;
  for (let at = 0; at < spans.length; at += 2) taken.fill(1, spans[at], spans[at + 1]);
  return true;
}

export class Parking<Place extends ParkingRegister> {
  /** The stores and reloads that have become moves. */
  readonly ofEdit = new Map<number, Place>();
  private readonly steps: Steps;
  private readonly websOfSlot: SlotWeb[][];

  /** `suits` says which slots the registers can stand in for. */
  constructor(
    fn: MachineFunction,
    private readonly allocation: Allocation,
    registers: readonly Place[],
    { load, store, move }: Costs,
    suits: (web: SlotWeb) => boolean,
  ) {
    const steps = (this.steps = new Steps(fn, allocation));
    const webs = findSlotWebs(fn, allocation, steps);
    this.websOfSlot = allocation.slots.map(() => []);
    for (const web of webs) this.websOfSlot[web.slot].push(web);
    const frequencyOf = runFrequencies(fn);
    const gainOf = (edit: number): number =>
      ((allocation.edits[edit].kind === 'store' ? store : load) - move) * frequencyOf(steps.runOfEdit[edit]);
    let waiting = webs
      .filter(suits)
      .map((web) => ({ web, gain: web.edits.reduce((sum, edit) => sum + gainOf(edit), 0) }))
      .sort((a, b) => b.gain - a.gain);
    for (const register of registers) {
      const taken = bytes(steps.count);
      for (const instruction of register.destroyers) taken[steps.ofSite[instruction]] = 1;
      const parked = new Set(waiting.filter(({ web }) => occupy(taken, web)));
      const gain = [...parked].reduce((sum, each) => sum + each.gain, 0);
      // It cannot be pushed, so it is moved first.
      if (register.mustBeSaved && gain <= MARGIN * (load + store + 2 * move)) continue;
      for (const { web } of parked) for (const edit of web.edits) this.ofEdit.set(edit, register);
      waiting = waiting.filter((each) => !parked.has(each));
    }
  }

  isInMemory(slot: Slot): boolean {
    return this.websOfSlot[slot].some(({ edits }) => !this.ofEdit.has(edits[0]));
  }

  /** Where the slot's content is before or after a site's edits: in a register, in memory, or nowhere for certain. */
  locate(slot: Slot, site: number, isAfterEdits: boolean): Place | 'memory' | undefined {
    const { editStart } = this.allocation;
    const step = this.steps.ofSite[site] - (isAfterEdits ? 0 : editStart[site + 1] - editStart[site]) - 1;
    const webs = this.websOfSlot[slot];
    if (!webs.some(({ edits }) => this.ofEdit.has(edits[0]))) return 'memory';
    const web = webs.find(({ spans }) =>
      spans.some((from, at) => at % 2 === 0 && from <= step && step < spans[at + 1]),
    );
    return web && (this.ofEdit.get(web.edits[0]) ?? 'memory');
  }
}
