import { bytes, copyOfBytes } from '@spillway/arrays';
import type { SpillModel } from '@spillway/spill-model';
import { checkCutGraph, type CutGraph } from './cut-graph.js';
import { findHopelessLots } from './hopeless-lots.js';
import { findShutOutGaps } from './junction-access.js';
import { Market } from './market.js';

/** Every web starts with all the lots that are not excluded, and with its cheapest stores and reloads for those. */
function placeOpeningBids(market: Market): void {
  const { graph, excluded } = market;
  for (let web = 0; web < graph.webCount; web++) {
    const end = graph.lotStart[web + 1];
    let lot = graph.lotStart[web];
    while (lot < end && !excluded[lot]) lot++;
    if (lot < end || graph.hasRemote[web]) market.bid(web, false);
  }
}

/** A market that starts with all gaps kept, or all but the `dropped`.  */
export function openMarket(model: SpillModel, graph: CutGraph, dropped?: Uint8Array): Market {
  checkCutGraph(model, graph);
  const { tight } = graph;
  const { lotGap } = graph;
  const hopeless = findHopelessLots(graph, tight, model.ranges.demand.masks.capacity);
  const shutOut = findShutOutGaps(model);
  const excluded = dropped ? bytes(lotGap.length) : copyOfBytes(hopeless);
  for (let lot = 0; dropped && lot < lotGap.length; lot++) excluded[lot] = dropped[lotGap[lot]];
  for (let lot = 0; shutOut && lot < lotGap.length; lot++) {
    excluded[lot] |= shutOut[lotGap[lot]];
    hopeless[lot] |= shutOut[lotGap[lot]];
  }
  const market = new Market(graph, tight, excluded);
  placeOpeningBids(market);
  // A dropped gap may be taken back from here on.
  for (let lot = 0; dropped && lot < excluded.length; lot++) excluded[lot] &= hopeless[lot];
  return market;
}
