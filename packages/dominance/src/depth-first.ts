import { ints } from '@spillway/arrays';
import type { Graph } from './graph.js';

/** A depth-first search from the entry, and the edges that it saw, turned round. Unreachable nodes take no part. */
export interface DepthFirstSearch {
  /** Nodes in order of discovery. */
  readonly discovered: Int32Array;
  /** Each node's place in `discovered`, or -1. */
  readonly discovery: Int32Array;
  /** The place in `discovered` after each node's last descendant. */
  readonly discoveryEnd: Int32Array;
  readonly searchParent: Int32Array;
  readonly reversePostorder: Int32Array;
  readonly edgeSource: Int32Array;
  /** The edges into node `n` are `incomingEdge[incomingStart[n]]` up to `incomingEdge[incomingStart[n + 1]]`. */
  readonly incomingStart: Int32Array;
  readonly incomingEdge: Int32Array;
  /** Each edge's place among the edges into its target. */
  readonly edgePlace: Int32Array;
}

export function searchDepthFirst({ edgeStart, edgeTarget }: Graph): DepthFirstSearch {
  const nodeCount = edgeStart.length - 1;
  const discovered = ints(nodeCount);
  const discovery = ints(nodeCount).fill(-1);
  const discoveryEnd = ints(nodeCount);
  const searchParent = ints(nodeCount);
  const finished = ints(nodeCount);
  const nextEdge = ints(nodeCount);
  const incomingStart = ints(nodeCount + 1);
  const edgeSource = ints(edgeTarget.length);
  const incomingEdge = ints(edgeTarget.length);

  let reached = 1;
  let unfinished = nodeCount;
  discovery[0] = 0;
  searchParent[0] = -1;
  for (let node = 0; node !== -1;) {
    // Taking the last edge first makes reverse postorder follow the order of the edges.
    const edge = edgeStart[node + 1] - ++nextEdge[node];
    if (edge < edgeStart[node]) {
      discoveryEnd[node] = reached;
      finished[--unfinished] = node;
      node = searchParent[node];
      continue;
    }
    const target = edgeTarget[edge];
    incomingStart[target]++;
    if (discovery[target] !== -1) continue;
    discovery[target] = reached;
    discovered[reached++] = target;
    searchParent[target] = node;
    node = target;
  }

  for (let node = 1; node <= nodeCount; node++) incomingStart[node] += incomingStart[node - 1];
  for (let node = nodeCount - 1; node >= 0; node--) {
    for (let edge = edgeStart[node + 1] - 1; edge >= edgeStart[node]; edge--) {
      edgeSource[edge] = node;
      if (discovery[node] !== -1) incomingEdge[--incomingStart[edgeTarget[edge]]] = edge;
    }
  }
  const edgePlace = ints(edgeTarget.length);
  for (let at = 0; at < incomingStart[nodeCount]; at++)
    edgePlace[incomingEdge[at]] = at - incomingStart[edgeTarget[incomingEdge[at]]];
  return {
    discovered: discovered.subarray(0, reached),
    discovery,
    discoveryEnd,
    searchParent,
    reversePostorder: finished.subarray(unfinished),
    edgeSource,
    incomingStart,
    incomingEdge,
    edgePlace,
  };
}
