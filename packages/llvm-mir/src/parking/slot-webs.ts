/**
 * Splits the slots of an allocation into webs: stores and reloads that reach each other. A shared slot has several.
 * The code is laid out in steps, one for each edit and instruction, and a web knows the steps that its content must
 * survive. It is found by walking back from each reload, at the cost of the blocks that it passes.
 */
import { DisjointSets, groupByKey, IntList, ints } from '@spillway/arrays';
import { edgeSite, endSite, NONE, siteCount, type Allocation, type MachineFunction, type Slot } from '@spillway/ir';

export interface SlotWeb {
  readonly slot: Slot;
  /** Indices of its stores and reloads. */
  readonly edits: number[];
  /** Pairs of a first step and the one after the last. */
  readonly spans: number[];
}

/** Blocks, then edges, as runs of steps. Each begins with an empty one. */
export class Steps {
  readonly runStart: Int32Array;
  readonly ofEdit: Int32Array;
  readonly runOfEdit: Int32Array;
  /** The step after a site's edits: its instruction, if it has one. */
  readonly ofSite: Int32Array;
  count = 0;

  constructor(fn: MachineFunction, { edits, editStart }: Allocation) {
    const runCount = fn.blockCount + fn.edgeTarget.length;
    this.runStart = ints(runCount + 1);
    this.ofEdit = ints(edits.length);
    this.runOfEdit = ints(edits.length);
    this.ofSite = ints(siteCount(fn));
    const add = (run: number, site: number): void => {
      for (let edit = editStart[site]; edit < editStart[site + 1]; edit++) {
        this.ofEdit[edit] = this.count++;
        this.runOfEdit[edit] = run;
      }
      this.ofSite[site] = this.count++;
    };
    for (let run = 0; run < runCount; run++) {
      this.runStart[run] = this.count++;
      const isBlock = run < fn.blockCount;
      for (let site = fn.instructionStart[run]; isBlock && site < fn.instructionStart[run + 1]; site++) add(run, site);
      add(run, isBlock ? endSite(fn, run) : edgeSite(fn, run - fn.blockCount));
    }
    this.runStart[runCount] = this.count;
  }
}

export function findSlotWebs(fn: MachineFunction, { edits, slots }: Allocation, steps: Steps): SlotWeb[] {
  const slotOfEdit = ints(edits.length);
  edits.forEach(
    (edit, at) => (slotOfEdit[at] = edit.kind === 'store' ? edit.to : edit.kind === 'reload' ? edit.from : NONE),
  );
  const bySlot = groupByKey(slotOfEdit, slots.length);
  const incoming = groupByKey(fn.edgeTarget, fn.blockCount);
  const edgeSource = ints(fn.edgeTarget.length);
  for (let block = 0; block < fn.blockCount; block++)
    edgeSource.fill(block, fn.edgeStart[block], fn.edgeStart[block + 1]);

  const same = new DisjointSets(edits.length);
  /** Triples of an edit and a span that follows from it. */
  const spans = new IntList();
  const pending = new IntList();
  for (let slot = 0; slot < slots.length; slot++) {
    /** For each run: its last access so far, or else the reload whose walk has passed through it. */
    const latest = new Map<number, number>();
    const own = bySlot.members.subarray(bySlot.start[slot], bySlot.start[slot + 1]);
    const reach = (edit: number, run: number, until: number): void => {
      const before = latest.get(run);
      if (before !== undefined) same.join(edit, before);
      const from = before !== undefined && steps.runOfEdit[before] === run ? steps.ofEdit[before] : steps.runStart[run];
      [edit, from, until].forEach((word) => spans.push(word));
      if (before !== undefined) return;
      latest.set(run, edit);
      [edit, run].forEach((word) => pending.push(word));
    };
    for (const edit of own.toSorted((a, b) => steps.ofEdit[a] - steps.ofEdit[b])) {
      if (edits[edit].kind === 'reload') reach(edit, steps.runOfEdit[edit], steps.ofEdit[edit]);
      else [edit, steps.ofEdit[edit], steps.ofEdit[edit] + 1].forEach((word) => spans.push(word));
      latest.set(steps.runOfEdit[edit], edit);
    }
    while (pending.length > 0) {
      const [run, edit] = [pending.pop(), pending.pop()];
      const sources =
        run >= fn.blockCount
          ? [edgeSource[run - fn.blockCount]]
          : incoming.members.subarray(incoming.start[run], incoming.start[run + 1]).map((edge) => fn.blockCount + edge);
      for (const source of sources) reach(edit, source, steps.runStart[source + 1]);
    }
  }

  const webs = new Map<number, SlotWeb>();
  for (const edit of bySlot.members) {
    const web: SlotWeb = webs.get(same.find(edit)) ?? { slot: slotOfEdit[edit], edits: [], spans: [] };
    webs.set(same.find(edit), web);
    web.edits.push(edit);
  }
  for (let at = 0; at < spans.length; at += 3) {
    webs.get(same.find(spans.items[at]))?.spans.push(spans.items[at + 1], spans.items[at + 2]);
  }
  return [...webs.values()];
}
