/**
 * The loop forest, after Havlak. The target of a back edge of the search heads a loop, which holds those of its search
 * descendants that reach the back edge. Inner loops are found first and collapsed into their headers. A cycle with
 * several entries is one loop, headed by the entry that the search met first. Near linear, except that a side entry
 * is looked at once for each loop that it enters.
 */
import { ints } from '@spillway/arrays';
import type { DominatorTree } from './dominator-tree.js';

/** A loop goes by its header. */
export interface LoopForest {
  /** The innermost loop that holds each node, or -1. A header holds itself. */
  readonly innermost: Int32Array;
  /** For a header, the loop around its loop; for another node, the same as `innermost`. */
  readonly enclosing: Int32Array;
  readonly depth: Int32Array;
  /** 1 for the header of a loop that has another entry too. */
  readonly irreducible: Int32Array;
}

/** Union-find lookup with path halving. */
function outermostCollapsed(collapsedInto: Int32Array, node: number): number {
  while (collapsedInto[node] !== node) node = collapsedInto[node] = collapsedInto[collapsedInto[node]];
  return node;
}

export function loopForest({ search, parent }: DominatorTree): LoopForest {
  const { discovered, discovery, discoveryEnd, incomingStart, incomingEdge, edgeSource } = search;
  const nodeCount = parent.length;
  const innermost = ints(nodeCount).fill(-1);
  const enclosing = ints(nodeCount).fill(-1);
  const depth = ints(nodeCount);
  const irreducible = ints(nodeCount);
  const collapsedInto = ints(nodeCount);
  for (let node = 0; node < nodeCount; node++) collapsedInto[node] = node;
  const sideEntries: (number[] | undefined)[] = [];
  const pending: number[] = [];
  const descends = (node: number, from: number): boolean =>
    discovery[node] >= discovery[from] && discovery[node] < discoveryEnd[from];

  for (let place = discovered.length - 1; place >= 0; place--) {
    const header = discovered[place];
    for (let at = incomingStart[header]; at < incomingStart[header + 1]; at++) {
      const source = edgeSource[incomingEdge[at]];
      if (!descends(source, header)) continue;
      innermost[header] = header;
      pending.push(source);
    }
    for (let source = pending.pop(); source !== undefined; source = pending.pop()) {
      const member = outermostCollapsed(collapsedInto, source);
      if (member === header) continue;
      if (!descends(member, header)) {
        irreducible[header] = 1;
        (sideEntries[header] ??= []).push(member);
        continue;
      }
      collapsedInto[member] = enclosing[member] = header;
      for (let at = incomingStart[member]; at < incomingStart[member + 1]; at++)
        pending.push(edgeSource[incomingEdge[at]]);
      if (irreducible[member]) for (const entry of sideEntries[member]?.splice(0) ?? []) pending.push(entry);
    }
  }
  for (const node of discovered) {
    depth[node] = (enclosing[node] === -1 ? 0 : depth[enclosing[node]]) + (innermost[node] === node ? 1 : 0);
    if (innermost[node] !== node) innermost[node] = enclosing[node];
  }
  return { innermost, enclosing, depth, irreducible };
}
