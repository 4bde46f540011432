/**
 * Lets a backward walk skip the parts of a graph where nothing of interest happens, so that following thousands of
 * values through thousands of blocks does not cost their product.
 *
 * Nodes are ranked so that a loop's are adjacent. A node's span is a range of ranks that covers every node on a path
 * from its dominator to it, the ends left out. A walker that knows a quiet range of ranks, one without a write to what
 * it follows, may go straight from a node to its dominator if the span lies within that range. Skew-binary jump
 * pointers join such steps, so a climb of any height takes logarithmic time. A span that is too wide only costs time.
 */
import { groupByKey, ints } from '@spillway/arrays';
import { NONE } from '../ids.js';
import type { FlowGraph } from './flow-graph.js';

/** A range of ranks for each node, at first empty. */
class Ranges {
  readonly low: Int32Array;
  readonly high: Int32Array;

  constructor(count: number) {
    this.low = ints(count).fill(count);
    this.high = ints(count).fill(NONE);
  }

  cover(node: number, rank: number): void {
    if (rank < this.low[node]) this.low[node] = rank;
    if (rank > this.high[node]) this.high[node] = rank;
  }

  absorb(node: number, source: Ranges, other: number): void {
    if (source.low[other] < this.low[node]) this.low[node] = source.low[other];
    if (source.high[other] > this.high[node]) this.high[node] = source.high[other];
  }

  between(node: number, after: number, before: number): boolean {
    return this.low[node] > after && this.high[node] < before;
  }
}

/** Postorder of a search against the edges: all that leads to a node is ranked with it, before what follows it. */
function rankNodes({ order, place, predecessors: { start, members } }: FlowGraph): Int32Array {
  const ranked = ints(order.length);
  const followed = ints(place.length).fill(NONE);
  const stack = ints(order.length);
  let count = 0;
  for (let index = 0; index < order.length; index++) {
    if (followed[order[index]] !== NONE) continue;
    followed[order[index]] = 0;
    stack[0] = order[index];
    for (let depth = 0; depth >= 0;) {
      const node = stack[depth];
      const next = start[node] + followed[node]++;
      if (next === start[node + 1]) ranked[count++] = stack[depth--];
      else if (followed[members[next]] === NONE) followed[(stack[++depth] = members[next])] = 0;
    }
  }
  return ranked;
}

/** Works up the dominator tree. Finished nodes hang in a compressed forest; `trail` covers the way up to `link`. */
function findSpans({ order, place, predecessors, dominator }: FlowGraph, rank: Int32Array): Ranges {
  const spans = new Ranges(place.length);
  const trail = new Ranges(place.length);
  const link = ints(place.length).fill(NONE);
  const path = ints(order.length);
  for (let index = 0; index < order.length; index++) path[index] = dominator[order[index]];
  const children = groupByKey(path, place.length, order.length);

  for (let index = order.length - 1; index >= 0; index--) {
    const parent = order[index];
    const first = children.start[parent];
    const end = children.start[parent + 1];
    let irreducible = false;
    for (let child = first; child < end; child++) {
      const node = order[children.members[child]];
      for (let edge = predecessors.start[node]; edge < predecessors.start[node + 1]; edge++) {
        const from = predecessors.members[edge];
        if (from === parent) continue;
        let length = 0;
        let sibling = from;
        for (; link[sibling] !== NONE; sibling = link[sibling]) path[length++] = sibling;
        for (let step = length - 2; step >= 0; step--) {
          trail.absorb(path[step], trail, path[step + 1]);
          link[path[step]] = sibling;
        }
        spans.absorb(node, trail, from);
        spans.absorb(node, spans, sibling);
        spans.cover(node, rank[sibling]);
        irreducible ||= place[sibling] > place[node];
      }
    }
    if (irreducible) {
      const eldest = order[children.members[first]];
      for (let child = first; child < end; child++) spans.absorb(eldest, spans, order[children.members[child]]);
      for (let child = first; child < end; child++) spans.absorb(order[children.members[child]], spans, eldest);
    }
    for (let child = first; child < end; child++) {
      const node = order[children.members[child]];
      link[node] = parent;
      trail.absorb(node, spans, node);
      trail.cover(node, rank[node]);
    }
  }
  return spans;
}

export class Shortcuts {
  /** The reachable nodes by rank. */
  readonly ranked: Int32Array;
  readonly rank: Int32Array;
  private readonly dominator: Int32Array;
  private readonly spans: Ranges;
  private readonly jump: Int32Array;
  /** Covers all between the start of a node's jump target and the start of the node. */
  private readonly jumped: Ranges;

  constructor(graph: FlowGraph) {
    const { order, place, dominator } = graph;
    this.dominator = dominator;
    this.ranked = rankNodes(graph);
    const rank = (this.rank = ints(place.length));
    for (let index = 0; index < order.length; index++) rank[this.ranked[index]] = index;
    this.spans = findSpans(graph, rank);

    const jump = (this.jump = ints(place.length));
    const jumped = (this.jumped = new Ranges(place.length));
    const depth = ints(place.length);
    for (let index = 1; index < order.length; index++) {
      const node = order[index];
      const parent = dominator[node];
      const far = jump[parent];
      depth[node] = depth[parent] + 1;
      jump[node] = parent;
      jumped.absorb(node, this.spans, node);
      jumped.cover(node, rank[parent]);
      if (depth[parent] - depth[far] === depth[far] - depth[jump[far]]) {
        jump[node] = jump[far];
        jumped.absorb(node, jumped, parent);
        jumped.absorb(node, jumped, far);
      }
    }
  }

  /** Whether every node between this one and its dominator has a rank strictly between `after` and `before`. */
  isQuiet(node: number, after: number, before: number): boolean {
    return this.spans.between(node, after, before);
  }

  /** A dominator, as high as can be shown, from whose start only nodes of the quiet range lead to the start of `node`. */
  climb(node: number, after: number, before: number): number {
    while (node !== 0 && this.spans.between(node, after, before)) {
      const parent = this.dominator[node];
      if (this.rank[parent] <= after || this.rank[parent] >= before) break;
      node = this.jumped.between(node, after, before) ? this.jump[node] : parent;
    }
    return node;
  }
}
