/**
 * The reachable part of a graph with its dominator tree, for validation and the checker. They share no analysis with
 * the passes whose work they judge. Dominators are by semi-NCA, in near linear time, without recursion.
 */
import { groupByKey, ints, type Groups } from '@spillway/arrays';
import { NONE } from '../ids.js';

export interface FlowGraph {
  /** The reachable nodes in reverse postorder, from node 0. */
  readonly order: Int32Array;
  /** Each node's place in `order`, or `NONE` if it is unreachable. */
  readonly place: Int32Array;
  /** The reachable predecessors of each node, as they come in `order`. */
  readonly predecessors: Groups;
  /** `NONE` for node 0. */
  readonly dominator: Int32Array;
}

interface Search {
  readonly preorder: Int32Array;
  readonly number: Int32Array;
  readonly parent: Int32Array;
  readonly order: Int32Array;
}

function searchDepthFirst(nodeCount: number, edgeStart: Int32Array, edgeTarget: Int32Array): Search {
  const preorder = ints(nodeCount);
  const number = ints(nodeCount).fill(NONE);
  const parent = ints(nodeCount);
  const order = ints(nodeCount);
  const followed = ints(nodeCount);
  let count = 1;
  let unfinished = nodeCount;
  number[0] = 0;
  parent[0] = NONE;
  for (let node = 0; node !== NONE;) {
    const edge = edgeStart[node] + followed[node]++;
    if (edge === edgeStart[node + 1]) {
      order[--unfinished] = node;
      node = parent[node];
    } else if (number[edgeTarget[edge]] === NONE) {
      parent[edgeTarget[edge]] = node;
      node = edgeTarget[edge];
      number[node] = count;
      preorder[count++] = node;
    }
  }
  return { preorder, number, parent, order: order.subarray(unfinished) };
}

function findDominators({ preorder, number, parent, order }: Search, { start, members }: Groups): Int32Array {
  const nodeCount = parent.length;
  const semi = ints(nodeCount);
  const least = ints(nodeCount);
  const ancestor = ints(nodeCount);
  const path = ints(nodeCount);
  for (let current = order.length - 1; current > 0; current--) {
    const node = preorder[current];
    let best = current;
    for (let index = start[node]; index < start[node + 1]; index++) {
      const from = members[index];
      if (number[from] <= current) {
        best = Math.min(best, number[from]);
        continue;
      }
      let length = 0;
      for (let step = from; number[ancestor[step]] > current; step = ancestor[step]) path[length++] = step;
      while (length > 0) {
        const step = path[--length];
        least[step] = Math.min(least[step], least[ancestor[step]]);
        ancestor[step] = ancestor[ancestor[step]];
      }
      best = Math.min(best, least[from]);
    }
    semi[node] = least[node] = best;
    ancestor[node] = parent[node];
  }
  const dominator = parent;
  for (let current = 1; current < order.length; current++) {
    const node = preorder[current];
    while (number[dominator[node]] > semi[node]) dominator[node] = dominator[dominator[node]];
  }
  return dominator;
}

export function flowGraph(nodeCount: number, edgeStart: Int32Array, edgeTarget: Int32Array): FlowGraph {
  const search = searchDepthFirst(nodeCount, edgeStart, edgeTarget);
  const { order } = search;
  const place = ints(nodeCount).fill(NONE);
  const sources = ints(edgeTarget.length);
  const targets = ints(edgeTarget.length);
  let count = 0;
  for (let index = 0; index < order.length; index++) {
    const node = order[index];
    place[node] = index;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      sources[count] = node;
      targets[count++] = edgeTarget[edge];
    }
  }
  const predecessors = groupByKey(targets, nodeCount, count);
  for (let index = 0; index < count; index++) predecessors.members[index] = sources[predecessors.members[index]];
  return { order, place, predecessors, dominator: findDominators(search, predecessors) };
}
