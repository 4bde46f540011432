/**
 * A lower bound on the cost of any placement, by Lagrangian relaxation. Charge each kept gap a price for each tight
 * point that it covers, and lift the limits: the webs are then independent, and each one's cheapest cut is exact. What
 * they pay in all, less the price of the room that really exists, is at most the optimum, whatever the prices. The
 * prices rise where too many gaps are kept and fall where too few, and the best bound met is returned.
 */
import { copyOfFloats, floats, ints } from '@spillway/arrays';
import type { SpillModel } from '@spillway/spill-model';
import { buildCutGraph, checkCutGraph, cutCost, type CutGraph } from './cut-graph.js';
import { MinCut } from './min-cut.js';
import type { TightPoints } from './tight-points.js';

/** As a share of a reload at the point. */
const FIRST_PRICE = 1 / 16;
const FIRST_STEP = 1.8;
const LAST_STEP = 0.1;
/** The excess of gaps at which a price moves by nearly a whole step. */
const FULL_EXCESS = 2;

/** Picks how many callee-saved registers to leave unused at these prices, sets `room`, and returns what both cost. */
function priceRoom(model: SpillModel, tight: TightPoints, price: Float64Array, room: Float64Array): number {
  let total = 0;
  for (let bank = 0; bank < model.unpaid.length; bank++) {
    let best = Infinity;
    let bestClosed = 0;
    for (let closed = 0; closed <= model.unpaid[bank]; closed++) {
      let cost = (model.unpaid[bank] - closed) * model.savePrice;
      for (let point = tight.bankFrom[bank]; point < tight.bankTo[bank]; point++)
        cost -= price[point] * Math.max(tight.room[point] - closed, 0);
      if (cost < best) [best, bestClosed] = [cost, closed];
    }
    for (let point = tight.bankFrom[bank]; point < tight.bankTo[bank]; point++)
      room[point] = Math.max(tight.room[point] - bestClosed, 0);
    total += best;
  }
  for (let point = tight.wideFrom; point < tight.count; point++)
    total -= price[point] * (room[point] = tight.room[point]);
  return total;
}

/** Stops early if the bound reaches `knownCost`, that of some placement. Each round costs about one round of an auction. */
export function boundPlacement(
  model: SpillModel,
  knownCost: number,
  rounds = 32,
  graph: CutGraph | undefined = knownCost > 0 ? buildCutGraph(model) : undefined,
): number {
  // A graph that leaves remote segments out proves nothing.
  if (knownCost <= 0 || !graph || graph.hasRemote.includes(1)) return 0;
  checkCutGraph(model, graph);
  const { tight } = graph;
  const { lotNode, lotFrom, lotTo, lotUnits } = graph;
  const cut = new MinCut(copyOfFloats(graph.gain), graph.arcs);
  const price = tight.weight.map((weight) => weight * model.target.costs.load * FIRST_PRICE);
  const [priceBefore, charged, room] = [tight.count + 1, lotNode.length, tight.count].map(floats);
  const change = ints(tight.count + 1);
  let best = 0;
  for (let round = 0; round < rounds && best < knownCost; round++) {
    for (let point = 0; point < tight.count; point++) priceBefore[point + 1] = priceBefore[point] + price[point];
    for (let lot = 0; lot < lotNode.length; lot++) {
      const charge = (priceBefore[lotTo[lot]] - priceBefore[lotFrom[lot]]) * lotUnits[lot];
      cut.excess[lotNode[lot]] += charged[lot] - charge;
      charged[lot] = charge;
    }
    let bound = priceRoom(model, tight, price, room);
    for (let web = 0; web < graph.webCount; web++) {
      cut.solve(graph.nodeStart[web], graph.nodeStart[web + 1]);
      bound += cutCost(graph, cut.inside, web);
    }
    change.fill(0);
    for (let lot = 0; lot < lotNode.length; lot++) {
      if (!cut.inside[lotNode[lot]]) continue;
      bound += charged[lot];
      change[lotFrom[lot]] += lotUnits[lot];
      change[lotTo[lot]] -= lotUnits[lot];
    }
    best = Math.max(best, bound);
    const step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** (round / rounds);
    for (let point = 0, used = 0; point < tight.count; point++) {
      used += change[point];
      price[point] *= Math.exp(step * Math.tanh((used - room[point]) / FULL_EXCESS));
    }
  }
  return Math.min(best, knownCost);
}
