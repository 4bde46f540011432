import type { DominatorTree } from './dominator-tree.js';

/** For each node, the nodes where its dominance ends, rising. Time follows the size of the answer. */
export function dominanceFrontiers({ search, parent }: DominatorTree): number[][] {
  const frontiers = Array.from(parent, (): number[] => []);
  for (let join = 0; join < parent.length; join++) {
    for (let at = search.incomingStart[join]; at < search.incomingStart[join + 1]; at++) {
      let node = search.edgeSource[search.incomingEdge[at]];
      for (; node !== parent[join] && frontiers[node].at(-1) !== join; node = parent[node]) frontiers[node].push(join);
    }
  }
  return frontiers;
}
