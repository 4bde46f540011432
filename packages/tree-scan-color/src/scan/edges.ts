import { ints } from '@spillway/arrays';
import { incomingCount } from '@spillway/dominance';
import { NONE, registerLocation, slotLocation, type Bank, type Block, type Edge } from '@spillway/ir';
import type { Mask } from '@spillway/ir/internal';
import { GapEnd, Saved } from '@spillway/spill-model';
import { flagsSiteOfEdge, siteOfEdge } from './edge-site.js';
import type { RegisterFile } from './register-file.js';

/** Carries each value from where one block leaves it to where the next expects it. Phis end here. */
export class EdgeResolver {
  /** The register of each segment at its block's entry and exit, or `NONE`. */
  readonly entryRegister: Int32Array;
  readonly exitRegister: Int32Array;
  private readonly edgePlace: Int32Array;

  constructor(private readonly file: RegisterFile) {
    const { ranges, flow } = file.prepared;
    this.entryRegister = ints(ranges.segmentCount).fill(NONE);
    this.exitRegister = ints(ranges.segmentCount).fill(NONE);
    this.edgePlace = flow.tree.search.edgePlace;
  }

  /** The segment that flows along the edge into an entry segment of its target. */
  sourceOn(edge: Edge, segment: number): number {
    const { sourceSegment, sourceStart } = this.file.prepared.ranges;
    return sourceSegment[sourceStart[segment] + this.edgePlace[edge]];
  }

  /** The banks in which the edge may need code, one bit each. Most edges need none. */
  private unsettledBanks(edge: Edge): number {
    const { entryRegister, exitRegister } = this;
    const { fn, ranges, residency } = this.file.prepared;
    const { sourceSegment, sourceStart, segmentValue, valueBank } = ranges;
    const { saved } = residency;
    const next = fn.edgeTarget[edge];
    const place = this.edgePlace[edge];
    const firstPhi = ranges.entrySegmentEnd[next] - (fn.phiStart[next + 1] - fn.phiStart[next]);
    let banks = 0;
    for (let segment = ranges.firstSegment[next], end = ranges.entrySegmentEnd[next]; segment < end; segment++) {
      const source = sourceSegment[sourceStart[segment] + place];
      const moves = entryRegister[segment] !== NONE && entryRegister[segment] !== exitRegister[source];
      if (moves || (saved[segment] & Saved.OnEntry && (segment >= firstPhi || !saved[source])))
        banks |= 1 << valueBank[segmentValue[segment]];
    }
    return banks;
  }

  /** Queues the edge's moves in one bank. Returns the registers that are right already. */
  private queueEdge(edge: Edge, bank: Bank, beforeExit: boolean): Mask {
    const { file, entryRegister, exitRegister } = this;
    const { fn, ranges, residency } = file.prepared;
    const { saved, slotOf, transferSlots, web } = residency;
    const next = fn.edgeTarget[edge];
    let preserved = file.masks.none;
    for (let segment = ranges.firstSegment[next]; segment < ranges.entrySegmentEnd[next]; segment++) {
      const to = beforeExit ? NONE : entryRegister[segment];
      const value = ranges.segmentValue[segment];
      if ((to === NONE && !(saved[segment] & Saved.OnEntry)) || file.bankOf(value) !== bank) continue;
      const source = this.sourceOn(edge, segment);
      const input = ranges.segmentValue[source];
      const from = beforeExit ? file.registerOf[input] : exitRegister[source];
      if (to !== NONE && to === from) {
        preserved |= file.span(value, to);
        file.mover.declare(to, file.unitsOf[value]);
      } else if (to !== NONE) file.queueMove(input, from, registerLocation(to), fn.valueClass[input]);
      if (!(saved[segment] & Saved.OnEntry)) continue;
      const transfer = transferSlots.size > 0 ? transferSlots.get(segment) : undefined;
      if (transfer === undefined && saved[source] && web[input] === web[value]) continue;
      file.queueMove(input, from, slotLocation(transfer ?? slotOf[value]), fn.valueClass[input]);
    }
    return preserved;
  }

  /** Does the stores of the block's edges that have no place for code. Call it just before the terminator is scanned. */
  storeBeforeExit(block: Block): void {
    const { file } = this;
    const { fn, ranges } = file.prepared;
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      if (!ranges.borders.noPlace[edge]) continue;
      for (let bank = 0; bank < ranges.demand.bankBase.length; bank++) {
        for (let other = edge; other < fn.edgeStart[block + 1]; other++)
          if (ranges.borders.noPlace[other]) this.queueEdge(other, bank, true);
        file.runMovesAroundHeld(bank);
      }
      return this.releaseAtBorder(block);
    }
  }

  private releaseAtBorder(block: Block): void {
    const { ranges, residency } = this.file.prepared;
    for (
      let segment = ranges.firstSegment[block];
      segment < ranges.segmentCount && ranges.segmentBlock[segment] === block;
      segment++
    ) {
      const last = ranges.gapStart[segment + 1] - 1;
      const bordered =
        last > ranges.gapStart[segment] &&
        ranges.gapEnd[last] === GapEnd.Exit &&
        ranges.gapEnd[last - 1] === GapEnd.Border;
      if (bordered && !residency.kept[last]) this.file.release(ranges.segmentValue[segment]);
    }
  }

  private goToEdge(edge: Edge): void {
    const { log, prepared } = this.file;
    const { fn, flow } = prepared;
    const next = fn.edgeTarget[edge];
    const site = siteOfEdge(fn, flow, edge);
    if (incomingCount(flow.tree, next) === 1) log.goBefore(site);
    else log.goTo(site, flagsSiteOfEdge(fn, edge, site));
  }

  resolveAll(): void {
    const { file } = this;
    const { fn, ranges, flow, residency } = file.prepared;
    for (const block of flow.tree.preorder) {
      for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
        const banks = this.unsettledBanks(edge);
        if (banks === 0 || ranges.borders.noPlace[edge]) continue;
        this.goToEdge(edge);
        file.frameless = (residency.frameless[block] & residency.frameless[fn.edgeTarget[edge]]) === 1;
        for (let bank = 0; bank < ranges.demand.bankBase.length; bank++) {
          if (banks & (1 << bank)) file.runMoves(bank, this.queueEdge(edge, bank, false));
        }
      }
    }
  }
}
