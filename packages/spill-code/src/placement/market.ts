/**
 * Registers at tight points, for sale to webs. A web takes its cheapest cut, paying the price of each point that the
 * other webs have filled already. Prices rise at the points that are overfull until none is, so the webs that leave
 * are those that give most relief for their cost, with each store and reload counted exactly.
 */
import { bytes, copyOfBytes, copyOfFloats, copyOfInts, floats, ints } from '@spillway/arrays';
import { NONE, type Bank } from '@spillway/ir';
import { cutCost, MEMORY_NODES, type CutGraph } from './cut-graph.js';
import { MinCut } from './min-cut.js';
import type { TightPoints } from './tight-points.js';

/** What `Market.restore` needs to return to an earlier state. */
export interface Snapshot {
  readonly inside: Uint8Array;
  readonly used: Int32Array;
  readonly room: Int32Array;
  readonly closed: Int32Array;
  readonly webCost: Float64Array;
  readonly cost: number;
}

export class Market {
  readonly cut: MinCut;
  /** The units of the kept gaps at each tight point, and the most that there may be. */
  readonly used: Int32Array;
  readonly room: Int32Array;
  /** For each bank, the callee-saved registers that stay unused. */
  readonly closed: Int32Array;
  readonly price: Float64Array;
  /** 1 for a lot that is never granted. */
  readonly excluded: Uint8Array;
  /** Of the stores and reloads. */
  cost = 0;
  private readonly webCost: Float64Array;
  /** The price that each lot's node carries in the flow. */
  private readonly charged: Float64Array;
  private readonly granted: Uint8Array;
  private readonly hasBid: Uint8Array;
  private readonly overfullBefore: Int32Array;

  /** Starts with every lot granted but the excluded ones. */
  constructor(
    readonly graph: CutGraph,
    readonly tight: TightPoints,
    excluded: Uint8Array,
  ) {
    this.cut = new MinCut(copyOfFloats(graph.gain), graph.arcs);
    this.cut.inside.fill(1);
    for (let web = 0; web < graph.webCount; web++) {
      if (graph.hasRemote[web]) this.cut.barred.fill(1, graph.nodeStart[web], graph.nodeStart[web] + MEMORY_NODES);
    }
    this.used = ints(tight.count + 1);
    this.room = copyOfInts(tight.room);
    this.closed = ints(tight.bankFrom.length);
    this.price = floats(tight.count);
    this.excluded = excluded;
    this.webCost = floats(graph.webCount);
    this.charged = floats(excluded.length);
    this.granted = bytes(excluded.length);
    this.hasBid = bytes(graph.webCount);
    this.overfullBefore = ints(tight.count + 1);
    for (let lot = 0; lot < excluded.length; lot++) if (excluded[lot]) this.cut.inside[graph.lotNode[lot]] = 0;
    for (let lot = 0; lot < excluded.length; lot++) {
      const units = this.cut.inside[graph.lotNode[lot]] * graph.lotUnits[lot];
      this.used[graph.lotFrom[lot]] += units;
      this.used[graph.lotTo[lot]] -= units;
    }
    for (let point = 1; point < tight.count; point++) this.used[point] += this.used[point - 1];
  }

  /** Returns false if each change only confirms the web's cut: a lot that it has got cheaper, or another dearer. */
  private chargeLots(web: number, firm: boolean): boolean {
    const { graph, cut, used, room, price, granted, charged } = this;
    const { lotNode, lotFrom, lotTo, lotUnits } = graph;
    const end = graph.lotStart[web + 1];
    let mayChange = false;
    for (let lot = graph.lotStart[web], previous = NONE; lot < end; lot++) {
      const node = lotNode[lot];
      const units = lotUnits[lot];
      granted[lot] = cut.inside[node];
      const more = granted[lot] ? 0 : units;
      let charge = 0;
      let barred = this.excluded[lot] | (node === previous ? cut.barred[node] : 0);
      previous = node;
      for (let point = lotFrom[lot]; !barred && point < lotTo[lot]; point++) {
        if (used[point] + more <= room[point]) continue;
        if (firm || room[point] < units) barred = 1;
        charge += price[point] * units;
      }
      if (granted[lot] ? barred || charge > charged[lot] : !barred && (cut.barred[node] || charge < charged[lot]))
        mayChange = true;
      cut.barred[node] = barred;
      if (barred) continue;
      cut.excess[node] += charged[lot] - charge;
      charged[lot] = charge;
    }
    return mayChange;
  }

  /** Counts the web's new cut at the points. Returns whether any of its lots changed. */
  private settleLots(web: number): boolean {
    const { graph, cut, used, granted } = this;
    const { lotNode, lotFrom, lotTo, lotUnits } = graph;
    const end = graph.lotStart[web + 1];
    let changed = false;
    for (let lot = graph.lotStart[web]; lot < end; lot++) {
      const change = (cut.inside[lotNode[lot]] - granted[lot]) * lotUnits[lot];
      if (change === 0) continue;
      changed = true;
      for (let point = lotFrom[lot]; point < lotTo[lot]; point++) used[point] += change;
    }
    return changed;
  }

  /** Lets a web choose anew. With `firm`, full points are not for sale at any price. */
  bid(web: number, firm: boolean): void {
    const { graph, cut } = this;
    if (!this.chargeLots(web, firm) && this.hasBid[web]) return;
    cut.solve(graph.nodeStart[web], graph.nodeStart[web + 1]);
    // Prices fall on lots alone, so with the same lots the rest of the cut costs what it did.
    if (!this.settleLots(web) && this.hasBid[web]) return;
    this.hasBid[web] = 1;
    const cost = cutCost(graph, cut.inside, web);
    this.cost += cost - this.webCost[web];
    this.webCost[web] = cost;
  }

  /** Multiplies the price at each overfull point, to no less than `floor` times its weight. Returns how many there are. */
  raisePrices(factor: number, floor: number): number {
    const { used, room, price, overfullBefore, tight } = this;
    let count = 0;
    for (let point = 0; point < tight.count; point++) {
      if (used[point] > room[point]) {
        price[point] = Math.max(price[point] * factor, floor * tight.weight[point]);
        count++;
      }
      overfullBefore[point + 1] = count;
    }
    return count;
  }

  /** Whether the web holds a point that was overfull when prices last rose, and still is. */
  crowds(web: number): boolean {
    const { graph, overfullBefore, used, room } = this;
    for (let lot = graph.lotStart[web]; lot < graph.lotStart[web + 1]; lot++) {
      const from = graph.lotFrom[lot];
      const to = graph.lotTo[lot];
      if (overfullBefore[from] === overfullBefore[to] || !this.cut.inside[graph.lotNode[lot]]) continue;
      for (let point = from; point < to; point++) if (used[point] > room[point]) return true;
    }
    return false;
  }

  isSpilled(web: number): boolean {
    return this.webCost[web] !== 0;
  }

  costOf(web: number): number {
    return this.webCost[web];
  }

  /** Leaves this many of the bank's callee-saved registers unused. */
  close(bank: Bank, count: number): void {
    const { tight } = this;
    this.closed[bank] = count;
    for (let point = tight.bankFrom[bank]; point < tight.bankTo[bank]; point++)
      this.room[point] = Math.max(tight.room[point] - count, 0);
  }

  snapshot(): Snapshot {
    const { used, room, closed, webCost, cost } = this;
    return {
      inside: copyOfBytes(this.cut.inside),
      used: copyOfInts(used),
      room: copyOfInts(room),
      closed: copyOfInts(closed),
      webCost: copyOfFloats(webCost),
      cost,
    };
  }

  restore(snapshot: Snapshot): void {
    this.cut.inside.set(snapshot.inside);
    this.used.set(snapshot.used);
    this.room.set(snapshot.room);
    this.closed.set(snapshot.closed);
    this.webCost.set(snapshot.webCost);
    this.hasBid.fill(0);
    this.cost = snapshot.cost;
  }
}
