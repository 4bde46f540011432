import { bytes, copyOfBytes } from '@spillway/ir/internal';
import type { SpillModel } from '../model.js';
import { findShutOutGaps } from './bundle-access.js';
import { buildCutGraph } from './cut-graph.js';
import { findHopelessClaims } from './hopeless-claims.js';
import { Market } from './market.js';
import { findRemoteSegments } from './remote-segments.js';
import { findTightPoints } from './tight-points.js';

/** Every web starts with all the claims that are not excluded, and with its cheapest stores and reloads for those. */
function placeOpeningBids(market: Market): void {
  const { graph, excluded } = market;
  for (let web = 0; web < graph.webCount; web++) {
    const end = graph.claimStart[web + 1];
    let claim = graph.claimStart[web];
    while (claim < end && !excluded[claim]) claim++;
    if (claim < end || graph.hasRemote[web]) market.bid(web, false);
  }
}

/** A market that starts with all gaps kept, or all but the `dropped`. Undefined if no point is tight. */
export function openMarket(model: SpillModel, dropped?: Uint8Array): Market | undefined {
  const tight = findTightPoints(model);
  if (tight.count === 0) return undefined;
  const graph = buildCutGraph(model, tight, findRemoteSegments(model));
  const { claimGap } = graph;
  const hopeless = findHopelessClaims(graph, tight);
  const shutOut = findShutOutGaps(model);
  const excluded = dropped ? bytes(claimGap.length) : copyOfBytes(hopeless);
  for (let claim = 0; dropped && claim < claimGap.length; claim++) excluded[claim] = dropped[claimGap[claim]];
  for (let claim = 0; shutOut && claim < claimGap.length; claim++) {
    excluded[claim] |= shutOut[claimGap[claim]];
    hopeless[claim] |= shutOut[claimGap[claim]];
  }
  const market = new Market(graph, tight, excluded);
  placeOpeningBids(market);
  // A dropped gap may be taken back from here on.
  for (let claim = 0; dropped && claim < excluded.length; claim++) excluded[claim] &= hopeless[claim];
  return market;
}
