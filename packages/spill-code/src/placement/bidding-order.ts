import { copyOfInts, floats, localizeOrder, risingOrder } from '@spillway/arrays';
import type { Market } from './market.js';

/** Only webs that share a tight point can tell which of them bids first, so the rest go as suits the cache. */
function localized({ graph, tight }: Market, order: Int32Array): Int32Array {
  const lots = { spanStart: graph.lotStart, spanFrom: graph.lotFrom, spanTo: graph.lotTo };
  localizeOrder(order, lots, graph.webCount, tight.count);
  return order;
}

/** When a price suits several webs at once, the first to bid leaves, so those with least at stake for their room go first. */
export function leavingOrder(market: Market): Int32Array {
  const { graph, tight } = market;
  const weightBefore = floats(tight.count + 1);
  for (let point = 0; point < tight.count; point++) weightBefore[point + 1] = weightBefore[point] + tight.weight[point];
  const density = floats(graph.webCount);
  for (let web = 0; web < graph.webCount; web++) {
    let room = 1e-9;
    for (let lot = graph.lotStart[web]; lot < graph.lotStart[web + 1]; lot++) {
      room += (weightBefore[graph.lotTo[lot]] - weightBefore[graph.lotFrom[lot]]) * graph.lotUnits[lot];
    }
    density[web] = graph.stake[web] / room;
  }
  return localized(market, copyOfInts(risingOrder(density, graph.webCount)));
}

/** The spilled webs, the dearest first. `keys` is work space for as many as there are webs. The result is borrowed. */
export function returningOrder(market: Market, keys: Float64Array): Int32Array {
  let spilled = 0;
  for (let web = 0; web < keys.length; web++) {
    keys[web] = market.isSpilled(web) ? 1 / Math.max(market.costOf(web), 1e-9) : Number.MAX_VALUE;
    if (market.isSpilled(web)) spilled++;
  }
  return localized(market, risingOrder(keys, keys.length).subarray(0, spilled));
}
