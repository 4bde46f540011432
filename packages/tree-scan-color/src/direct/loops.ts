import { bytes, IntList, ints } from '@spillway/arrays';
import { NONE, type Bank, type Block, type Value } from '@spillway/ir';
import type { Holdings } from './holdings.js';

/** Making a constant again costs about this many times less than a reload. */
const CONSTANT_DISCOUNT = 4;

/** Says which values are worth a register at a loop's header, where they must then be again after each turn. */
export class Loops {
  /** By header: the loop's last position, whether it has clobbers, and for each bank the most registers that it lacks. */
  private readonly end: Int32Array;
  readonly hasCalls: Uint8Array;
  private readonly lack: Int32Array;
  /** The header, plus one, that each value was last turned away from. */
  private readonly refusedAt: Int32Array;
  private readonly doubtful = new IntList();

  constructor(private readonly holdings: Holdings) {
    const { fn, excess } = holdings.outline;
    this.end = ints(fn.blockCount);
    this.hasCalls = bytes(fn.blockCount);
    this.lack = ints(excess.length);
    this.refusedAt = ints(fn.valueCount);
    this.summarize();
  }

  private summarize(): void {
    const { end, hasCalls, lack } = this;
    const { outline, paid } = this.holdings.releases;
    const { fn, flow, position, excess } = outline;
    const { discovered } = flow.tree.search;
    for (let at = discovered.length - 1; at >= 0; at--) {
      const block = discovered[at];
      if (flow.loops.innermost[block] === NONE) continue;
      const outer = flow.loops.enclosing[block];
      const start = fn.instructionStart[block];
      end[block] = Math.max(end[block], position[block] + fn.instructionStart[block + 1] - start);
      for (let instruction = start; instruction < fn.instructionStart[block + 1]; instruction++)
        if (fn.instructionClobbers[instruction] !== NONE) hasCalls[block] = 1;
      for (let bank = 0; bank < paid.length; bank++) {
        const own = block * paid.length + bank;
        lack[own] = Math.max(lack[own], excess[own] - paid[bank]);
        if (outer !== NONE) lack[outer * paid.length + bank] = Math.max(lack[outer * paid.length + bank], lack[own]);
      }
      if (outer === NONE) continue;
      end[outer] = Math.max(end[outer], end[block]);
      hasCalls[outer] |= hasCalls[block];
    }
  }

  /** Errs towards yes, where blocks outside the loop lie among its positions. */
  uses(header: Block, value: Value): boolean {
    return this.holdings.nextUse[value] <= this.end[header];
  }

  /** Call `weigh` first. */
  suits(header: Block, value: Value): boolean {
    return this.refusedAt[value] !== header + 1;
  }

  /** Turns away the released values that the loop does not use and, while it still lacks registers, the least used. */
  weigh(header: Block): void {
    const bankCount = this.holdings.free.length;
    for (let bank = 0; bank < bankCount; bank++)
      if (this.lack[header * bankCount + bank] > 0) this.weighBank(header, bank, this.lack[header * bankCount + bank]);
  }

  private weighBank(header: Block, bank: Bank, lack: number): void {
    const { holdings, doubtful, refusedAt } = this;
    const { fn, live, constraints, reloads } = holdings.outline;
    const liveIns = live.liveIn.start[header + 1] - live.liveIn.start[header];
    doubtful.length = 0;
    for (let at = -liveIns; at < fn.phiStart[header + 1] - fn.phiStart[header]; at++) {
      const value =
        at < 0 ? live.liveIn.values[live.liveIn.start[header + 1] + at] : fn.phiValue[fn.phiStart[header] + at];
      if (constraints.valueBank[value] !== bank || holdings.releases.releasedUpTo[value] === 0) continue;
      const isUsed = this.uses(header, value);
      if (isUsed && holdings.isResident(value)) continue;
      refusedAt[value] = header + 1;
      if (isUsed) doubtful.push(value);
      lack--;
    }
    const { items } = doubtful;
    const worth = (value: Value): number => reloads[value] / (constraints.recipeLength[value] ? CONSTANT_DISCOUNT : 1);
    for (let spare = Math.min(-lack, doubtful.length, 32); spare > 0 && !this.hasCalls[header]; spare--) {
      let best = 0;
      for (let at = 1; at < doubtful.length; at++) if (worth(items[at]) > worth(items[best])) best = at;
      refusedAt[items[best]] = 0;
      items[best] = items[--doubtful.length];
    }
  }
}
