import { ints } from '@spillway/arrays';
import { NONE, type Bank, type Block, type Edge, type Value } from '@spillway/ir';
import { SIZE_WEIGHT } from '@spillway/spill-model';
import { flagsSiteOfEdge, siteOfEdge } from '../scan/edge-site.js';
import { entryOf, exitOf, type Borders } from './borders.js';
import { lowestIn, type Holdings } from './holdings.js';
import type { Shuffle } from './shuffle.js';

/** Carries each value from where one block leaves it to where a join expects it. Phis end here. */
export class DirectEdges {
  /** The second half of each value's pair at the edge's source and at its target, plus two; 0 if it is in no register. */
  private readonly leaving: Int32Array;
  private readonly arriving: Int32Array;

  constructor(
    private readonly holdings: Holdings,
    private readonly borders: Borders,
    private readonly shuffle: Shuffle,
  ) {
    this.leaving = ints(holdings.outline.fn.valueCount);
    this.arriving = ints(holdings.outline.fn.valueCount);
  }

  private spread(border: number, into: Int32Array, isOn: boolean): void {
    const { bounds, pairs } = this.borders;
    const { items } = pairs;
    for (let at = bounds[border]; at < bounds[border + 1]; at += 2) into[items[at]] = isOn ? items[at + 1] + 2 : 0;
  }

  /** Stores the demoted values before the branch, at `site`, and all that edges with no place for code may disagree on. */
  storeBeforeExit(block: Block, site: number): void {
    const { holdings } = this;
    const { fn, constraints, live, demoted } = holdings.outline;
    holdings.log.site = site;
    for (let bank = 0; demoted && bank < holdings.free.length; bank++) {
      for (let left = holdings.held(bank); left !== 0; left &= left - 1) {
        const value = holdings.holder[lowestIn(bank, left)];
        if (demoted[value]) holdings.save(value);
      }
    }
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const next = fn.edgeTarget[edge];
      if (!fn.edgeUnsplittable[edge] || constraints.placelessEdges[next] < 2) continue;
      for (let at = live.liveIn.start[next]; at < live.liveIn.start[next + 1]; at++)
        holdings.save(live.liveIn.values[at]);
    }
  }

  /** Resolves the edges into the block from those scanned before it, or from the rest. Its live values must be marked. */
  resolveInto(block: Block, closesCycle: boolean): void {
    const { position, search } = this.holdings.outline.flow.tree;
    this.spread(entryOf(block), this.arriving, true);
    for (let at = search.incomingStart[block]; at < search.incomingStart[block + 1]; at++) {
      const edge = search.incomingEdge[at];
      const source = search.edgeSource[edge];
      if (position[source] >= position[block] === closesCycle) this.resolve(edge, source, block);
    }
    this.spread(entryOf(block), this.arriving, false);
  }

  private resolve(edge: Edge, source: Block, block: Block): void {
    const { holdings, leaving, arriving } = this;
    const { fn, flow, constraints } = holdings.outline;
    const { bounds, pairs, liveInto } = this.borders;
    const { items } = pairs;
    const { log } = holdings;
    log.site = siteOfEdge(fn, flow, edge);
    log.flagsSite = flagsSiteOfEdge(fn, edge, log.site);
    log.weight = flow.edgeFrequency[edge] + SIZE_WEIGHT;
    for (let at = bounds[exitOf(source)]; at < bounds[exitOf(source) + 1]; at += 2) {
      const value = items[at];
      leaving[value] = items[at + 1] + 2;
      if (items[at + 1] & 1 || liveInto[value] !== block + 1 || constraints.recipeLength[value] !== 0) continue;
      if (arriving[value] === 0 || arriving[value] & 1) log.storeAtEviction(value, items[at + 1] >> 1);
    }
    for (let bank = 0, at = bounds[entryOf(block)]; bank < constraints.usable.length; bank++) {
      let preserved = 0;
      for (; at < bounds[entryOf(block) + 1] && items[at + 1] >> 6 === bank; at += 2)
        if (liveInto[items[at]] === block + 1) preserved |= this.carry(items[at], items[at + 1] >> 1);
      if (fn.phiStart[block] < fn.phiStart[block + 1]) preserved |= this.carryPhis(edge, block, bank);
      this.shuffle.run(bank, preserved);
    }
    this.spread(exitOf(source), leaving, false);
  }

  /** Returns the register as a mask if the value is there already. */
  private carry(value: Value, to: number): number {
    const from = (this.leaving[value] >> 1) - 1;
    if (from === to) return 1 << to;
    this.shuffle.add(value, from, to);
    return 0;
  }

  private carryPhis(edge: Edge, block: Block, bank: Bank): number {
    const { fn, constraints, livePhis, web } = this.holdings.outline;
    let preserved = 0;
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      const value = fn.phiValue[phi];
      if (!livePhis[phi] || constraints.valueBank[value] !== bank) continue;
      const input = this.borders.inputOn(edge, phi);
      const from = (this.leaving[input] >> 1) - 1;
      const isSaved = constraints.recipeLength[input] === 0 && (from === NONE || this.leaving[input] & 1);
      if (this.arriving[value] !== 0) preserved |= this.carry(input, (this.arriving[value] >> 1) - 1);
      else if (!isSaved || web[input] !== web[value]) this.shuffle.addStore(input, from, web[value]);
    }
    return preserved;
  }
}
