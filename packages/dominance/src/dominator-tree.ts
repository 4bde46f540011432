/**
 * Dominators by semidominators and nearest common ancestors (Georgiadis's Semi-NCA). Any graph will do, irreducible
 * or with unreachable nodes. O(E log N) for the semidominators; the climb to each ancestor is short on control flow.
 */
import { ints } from '@spillway/arrays';
import { searchDepthFirst, type DepthFirstSearch } from './depth-first.js';
import type { Graph } from './graph.js';

export interface DominatorTree {
  readonly graph: Graph;
  readonly search: DepthFirstSearch;
  /** The immediate dominator; -1 for the entry and for unreachable nodes. */
  readonly parent: Int32Array;
  /** The reachable nodes in a preorder of the tree in which only edges that close a cycle lead backwards. */
  readonly preorder: Int32Array;
  /** Each node's place in `preorder`, or -1 if it is unreachable. */
  readonly position: Int32Array;
  /** How many nodes each one dominates, itself included. They follow it in `preorder`. */
  readonly subtreeSize: Int32Array;
}

/** Works on discovery numbers throughout, and returns the immediate dominators in that numbering. */
function immediateDominators(search: DepthFirstSearch): Int32Array {
  const { discovered, discovery, searchParent, incomingStart, incomingEdge, edgeSource } = search;
  const count = discovered.length;
  const dominator = ints(count);
  const ancestor = ints(count);
  const semidominator = ints(count);
  const lowest = ints(count);
  const path = ints(count);
  for (let node = 1; node < count; node++) dominator[node] = ancestor[node] = discovery[searchParent[discovered[node]]];

  for (let node = count - 1; node > 0; node--) {
    let best = node;
    for (let at = incomingStart[discovered[node]]; at < incomingStart[discovered[node] + 1]; at++) {
      const source = discovery[edgeSource[incomingEdge[at]]];
      if (source <= node) {
        best = Math.min(best, source);
        continue;
      }
      let depth = 0;
      for (let step = source; ancestor[step] > node; step = ancestor[step]) path[depth++] = step;
      while (depth > 0) {
        const step = path[--depth];
        lowest[step] = Math.min(lowest[step], lowest[ancestor[step]]);
        ancestor[step] = ancestor[ancestor[step]];
      }
      best = Math.min(best, lowest[source]);
    }
    semidominator[node] = lowest[node] = best;
  }
  for (let node = 1; node < count; node++) {
    while (dominator[node] > semidominator[node]) dominator[node] = dominator[dominator[node]];
  }
  return dominator;
}

export function dominatorTree(graph: Graph): DominatorTree {
  const search = searchDepthFirst(graph);
  const { discovered, reversePostorder } = search;
  const nodeCount = graph.edgeStart.length - 1;
  const dominator = immediateDominators(search);

  const parent = ints(nodeCount).fill(-1);
  const subtreeSize = ints(nodeCount);
  for (let at = discovered.length - 1; at > 0; at--) {
    const node = discovered[at];
    parent[node] = discovered[dominator[at]];
    subtreeSize[parent[node]] += ++subtreeSize[node];
  }
  subtreeSize[0]++;

  const preorder = ints(discovered.length);
  const position = ints(nodeCount).fill(-1);
  const placedBelow = ints(nodeCount);
  position[0] = 0;
  for (let at = 1; at < reversePostorder.length; at++) {
    const node = reversePostorder[at];
    position[node] = position[parent[node]] + 1 + placedBelow[parent[node]];
    placedBelow[parent[node]] += subtreeSize[node];
    preorder[position[node]] = node;
  }
  return { graph, search, parent, preorder, position, subtreeSize };
}

/** Whether every path from the entry to `node` passes `dominator`. False if either is unreachable. */
export function dominates(tree: DominatorTree, dominator: number, node: number): boolean {
  const offset = tree.position[node] - tree.position[dominator];
  return offset >= 0 && offset < tree.subtreeSize[dominator];
}

/** Edges into the node from reachable nodes. */
export function incomingCount({ search }: DominatorTree, node: number): number {
  return search.incomingStart[node + 1] - search.incomingStart[node];
}
