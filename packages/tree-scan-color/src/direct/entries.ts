/**
 * Decides what is in registers where a block begins. With one way in, nothing changes. A join keeps what most of the
 * flow brings in registers, where its hottest edge has it. A loop also loads what it uses and has room for.
 */
import { floats, ints } from '@spillway/arrays';
import { NONE, type Block, type Edge } from '@spillway/ir';
import { startSite } from '../scan/edit-log.js';
import { entryOf, exitOf, type Borders } from './borders.js';
import type { DirectEdges } from './edges.js';
import { lowestIn, type Holdings } from './holdings.js';
import { Loops } from './loops.js';

/** How much of the flow into a join must bring a value in a register for it to stay there. */
const RESIDENT_SHARE = 0.5;
const RELEASED_SHARE = 0.9;

export class Entries {
  /** The flow into the current join that brings each value in a register. */
  private readonly share: Float64Array;
  private readonly loops: Loops;
  /** By header and bank, the registers that hold its variables. */
  private readonly carried: Int32Array;

  constructor(
    private readonly holdings: Holdings,
    private readonly borders: Borders,
    private readonly edges: DirectEdges,
  ) {
    const { fn, excess } = holdings.outline;
    this.share = floats(fn.valueCount);
    this.loops = new Loops(holdings);
    this.carried = ints(excess.length);
  }

  enter(block: Block): void {
    const { holdings, borders } = this;
    const { fn, flow, constraints } = holdings.outline;
    const { incomingStart, incomingEdge } = flow.tree.search;
    const bankCount = holdings.free.length;
    const loop = flow.loops.innermost[block];
    holdings.goToBlock(block);
    borders.markLiveInto(block);
    const isJoin = incomingStart[block + 1] - incomingStart[block] > 1 || fn.phiStart[block] < fn.phiStart[block + 1];
    if (block !== 0 && !isJoin) this.inherit(incomingEdge[incomingStart[block]], block);
    else if (constraints.placelessEdges[block] > 0) this.joinWithoutPlace(block, loop === block);
    else if (block !== 0) this.join(block, loop === block);
    for (let bank = 0; loop === block && bank < bankCount; bank++) {
      for (let left = holdings.held(bank); left !== 0; left &= left - 1) {
        const value = holdings.holder[lowestIn(bank, left)];
        if (constraints.definer[value] < 0) this.carried[block * bankCount + bank] |= left & -left;
      }
    }
    for (let bank = 0; bank < bankCount; bank++)
      holdings.carried[bank] = loop === NONE ? 0 : this.carried[loop * bankCount + bank];
  }

  private inherit(edge: Edge, block: Block): void {
    const { holdings } = this;
    const { bounds, pairs, liveInto } = this.borders;
    const { items } = pairs;
    const exit = exitOf(holdings.outline.flow.tree.search.edgeSource[edge]);
    for (let at = bounds[exit]; at < bounds[exit + 1]; at += 2) {
      if (liveInto[items[at]] !== block + 1) continue;
      holdings.put(items[at], items[at + 1] >> 1);
      holdings.clean[items[at]] = items[at + 1] & 1;
    }
  }

  /** Edges with no place for code have their way: a value stays where they all leave it. The other edges follow. */
  private joinWithoutPlace(block: Block, isHeader: boolean): void {
    const { holdings, borders, share } = this;
    const { fn, flow, constraints } = holdings.outline;
    const { incomingStart, incomingEdge, edgeSource } = flow.tree.search;
    const { items } = borders.pairs;
    for (let at = incomingStart[block], isFirst = true; at < incomingStart[block + 1]; at++) {
      if (!fn.edgeUnsplittable[incomingEdge[at]]) continue;
      if (isFirst) this.inherit(incomingEdge[at], block);
      isFirst = false;
      const exit = exitOf(edgeSource[incomingEdge[at]]);
      for (let pair = borders.bounds[exit]; pair < borders.bounds[exit + 1]; pair += 2)
        if (holdings.registerOf[items[pair]] === items[pair + 1] >> 1) share[items[pair]]++;
    }
    for (let bank = 0; bank < holdings.free.length; bank++) {
      for (let left = holdings.held(bank); left !== 0; left &= left - 1) {
        const value = holdings.holder[lowestIn(bank, left)];
        if (share[value] < constraints.placelessEdges[block]) holdings.vacate(value);
        else if (isHeader || holdings.releases.releasedUpTo[value] === 0) holdings.clean[value] = 0;
        share[value] = 0;
      }
    }
    borders.record(entryOf(block));
    this.edges.resolveInto(block, false);
    holdings.goToBlock(block);
  }

  private join(block: Block, isHeader: boolean): void {
    const { holdings, borders } = this;
    const { fn, flow, livePhis } = holdings.outline;
    const { position, search } = flow.tree;
    let hottest = NONE;
    let total = 0;
    let ways = 0;
    for (let at = search.incomingStart[block]; at < search.incomingStart[block + 1]; at++) {
      const edge = search.incomingEdge[at];
      if (position[search.edgeSource[edge]] >= position[block]) continue;
      ways++;
      total += flow.edgeFrequency[edge];
      if (hottest === NONE || flow.edgeFrequency[edge] > flow.edgeFrequency[hottest]) hottest = edge;
    }
    this.inherit(hottest, block);
    if (ways > 1) this.keepCommon(block, total);
    if (isHeader) this.dropForLoop(block);
    if (fn.phiStart[block] < fn.phiStart[block + 1]) this.placePhis(block, hottest, isHeader);
    if (holdings.frameless || (isHeader && this.loops.hasCalls[block])) this.reseat();
    if (isHeader) this.loadForLoop(block);
    borders.record(entryOf(block));
    this.edges.resolveInto(block, false);
    holdings.goToBlock(block);
    holdings.log.site = startSite(fn, block);
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      const register = holdings.registerOf[fn.phiValue[phi]];
      if (livePhis[phi] && register !== NONE) holdings.define(fn.phiValue[phi], register);
    }
  }

  private keepCommon(block: Block, total: number): void {
    const { holdings, share } = this;
    const { flow } = holdings.outline;
    const { position, search } = flow.tree;
    const { bounds, pairs } = this.borders;
    const { items } = pairs;
    for (let at = search.incomingStart[block]; at < search.incomingStart[block + 1]; at++) {
      const edge = search.incomingEdge[at];
      if (position[search.edgeSource[edge]] >= position[block]) continue;
      const exit = exitOf(search.edgeSource[edge]);
      for (let pair = bounds[exit]; pair < bounds[exit + 1]; pair += 2) {
        if (holdings.registerOf[items[pair]] === NONE) continue;
        share[items[pair]] += flow.edgeFrequency[edge];
        holdings.clean[items[pair]] &= items[pair + 1];
      }
    }
    for (let bank = 0; bank < holdings.free.length; bank++) {
      for (let left = holdings.held(bank); left !== 0; left &= left - 1) {
        const value = holdings.holder[lowestIn(bank, left)];
        if (share[value] < total * (holdings.isResident(value) ? RESIDENT_SHARE : RELEASED_SHARE))
          holdings.vacate(value);
        share[value] = 0;
      }
    }
  }

  private dropForLoop(header: Block): void {
    const { holdings } = this;
    this.loops.weigh(header);
    for (let bank = 0; bank < holdings.free.length; bank++) {
      for (let left = holdings.held(bank); left !== 0; left &= left - 1) {
        const value = holdings.holder[lowestIn(bank, left)];
        if (!this.loops.suits(header, value)) holdings.vacate(value);
        else if (holdings.outline.constraints.definer[value] < 0) holdings.clean[value] = 0;
      }
    }
  }

  private loadForLoop(header: Block): void {
    const { holdings } = this;
    const { live, constraints } = holdings.outline;
    for (let at = live.liveIn.start[header]; at < live.liveIn.start[header + 1]; at++) {
      const value = live.liveIn.values[at];
      const bank = constraints.valueBank[value];
      const choices = holdings.free[bank] & holdings.cheap[bank];
      if (holdings.registerOf[value] === NONE) {
        if (!choices || !this.loops.uses(header, value) || !this.loops.suits(header, value)) continue;
        holdings.put(value, holdings.choose(value, bank, choices));
        holdings.clean[value] = constraints.definer[value] < 0 ? 0 : 1;
      }
      holdings.settle(value, holdings.registerOf[value]);
    }
  }

  /** Phis that can stay where their inputs are choose first. One that finds no register arrives in its slot. */
  private placePhis(block: Block, edge: Edge, isHeader: boolean): void {
    const { holdings, borders } = this;
    const { fn, flow, constraints, livePhis } = holdings.outline;
    const { items } = borders.pairs;
    const exit = exitOf(flow.tree.search.edgeSource[edge]);
    for (let turn = 0; turn < 2; turn++) {
      for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
        const value = fn.phiValue[phi];
        if (!livePhis[phi] || holdings.registerOf[value] !== NONE || (isHeader && !this.loops.suits(block, value)))
          continue;
        const bank = constraints.valueBank[value];
        let choices = 0;
        if (turn === 0) {
          const input = borders.inputOn(edge, phi);
          for (let at = borders.bounds[exit]; at < borders.bounds[exit + 1]; at += 2)
            if (items[at] === input) choices = holdings.free[bank] & (1 << (items[at + 1] >> 1));
        } else if (isHeader || holdings.isResident(value)) {
          const victim =
            holdings.free[bank] & holdings.cheap[bank] ? NONE : holdings.victimIn(bank, holdings.held(bank), false);
          if (victim !== NONE) holdings.vacate(victim);
          choices = holdings.free[bank] & holdings.cheap[bank];
        }
        if (choices) holdings.put(value, holdings.choose(value, bank, choices));
        holdings.clean[value] = 0;
      }
    }
  }

  /** Values leave the callee-saved registers where there is no frame, and enter them before a loop with calls. */
  private reseat(): void {
    const { holdings } = this;
    const { preserved } = holdings.outline.constraints;
    for (let bank = 0; bank < holdings.free.length; bank++) {
      for (let turn = 0; turn < 2; turn++) {
        const good = holdings.cheap[bank] & (holdings.frameless ? -1 : turn === 0 ? ~preserved[bank] : preserved[bank]);
        for (let left = holdings.held(bank) & ~good; left !== 0 && holdings.free[bank] & good; left &= left - 1) {
          const value = holdings.holder[lowestIn(bank, left)];
          if (!holdings.frameless && holdings.outlastsCall(value) !== (turn === 1)) continue;
          const register = holdings.choose(value, bank, holdings.free[bank] & good);
          holdings.vacate(value);
          holdings.settle(value, register);
        }
      }
    }
  }
}
