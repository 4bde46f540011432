/**
 * Expected executions of each node for one entry into the graph, from branch probabilities.
 *
 * Loops are solved from the inside out. One unit of flow enters the header and runs through the loop in reverse
 * postorder; the share that returns gives the trip count, and the loop then acts as one node. A union-find with a
 * factor on each link tells how often a node deep inside it runs, so an exit costs the same however many loops it
 * leaves. Exact on reducible graphs. A side entry counts as an entry at the header. Near linear, except that a side
 * entry is handled once for each loop that it enters.
 */
import { floats, ints } from '@spillway/arrays';
import type { DominatorTree } from './dominator-tree.js';
import { loopForest, type LoopForest } from './loops.js';

/** The trip count of a loop that never ends. */
const MAX_TRIPS = 4096;
/** Keeps sums over deep nests finite and small terms in them visible. */
const MAX_FREQUENCY = 1e12;
/** Keeps the product of two factors finite. */
const MAX_FACTOR = 1e150;
/** Stands for the whole graph among the loops, and ends a list. */
const NONE = -1;

class LoopSolver {
  /** Executions of each node for one pass through the loop around it. */
  readonly perPass: Float64Array;
  /** Executions of each node for one of the node that it is collapsed into. */
  private readonly factor: Float64Array;
  private readonly collapsedInto: Int32Array;
  /** The members of loop `h` are listed from `firstMember[h + 1]`, in reverse postorder. */
  private readonly firstMember: Int32Array;
  private readonly nextMember: Int32Array;
  /** For each node, a list of the edges into it, or into its loop, whose flow is not counted yet. */
  private readonly firstEdge: Int32Array;
  private readonly nextEdge: Int32Array;

  constructor(
    private readonly tree: DominatorTree,
    private readonly probabilities: ArrayLike<number> | undefined,
    private readonly enclosing: Int32Array,
  ) {
    const { reversePostorder, incomingStart, incomingEdge } = tree.search;
    const nodeCount = enclosing.length;
    this.perPass = floats(nodeCount);
    this.factor = floats(nodeCount);
    this.collapsedInto = ints(nodeCount);
    this.firstMember = ints(nodeCount + 1).fill(NONE);
    this.nextMember = ints(nodeCount);
    this.firstEdge = ints(nodeCount).fill(NONE);
    this.nextEdge = ints(incomingEdge.length);
    for (let at = reversePostorder.length - 1; at >= 0; at--) {
      const node = reversePostorder[at];
      this.nextMember[node] = this.firstMember[enclosing[node] + 1];
      this.firstMember[enclosing[node] + 1] = this.collapsedInto[node] = node;
      this.perPass[node] = 1;
      for (let link = incomingStart[node]; link < incomingStart[node + 1]; link++) this.list(incomingEdge[link], node);
    }
  }

  private list(edge: number, node: number): void {
    this.nextEdge[edge] = this.firstEdge[node];
    this.firstEdge[node] = edge;
  }

  /** Takes the node's edges off its list and sums the flow of those from within `loop`. The rest go on the loop's list. */
  private inflow(node: number, loop: number): number {
    const { collapsedInto, factor, probabilities } = this;
    const { edgeStart } = this.tree.graph;
    let sum = 0;
    let next = this.firstEdge[node];
    this.firstEdge[node] = NONE;
    for (let edge = next; edge !== NONE; edge = next) {
      next = this.nextEdge[edge];
      let source = this.tree.search.edgeSource[edge];
      let flow = probabilities ? probabilities[edge] : 1 / (edgeStart[source + 1] - edgeStart[source]);
      for (let above = collapsedInto[source]; above !== source; above = collapsedInto[source]) {
        if (collapsedInto[above] !== above) factor[source] = Math.min(factor[source] * factor[above], MAX_FACTOR);
        flow = Math.min(flow * factor[source], MAX_FACTOR);
        source = collapsedInto[source] = collapsedInto[above];
      }
      if (source === loop) sum += flow;
      else if (this.enclosing[source] === loop) sum += flow * this.perPass[source];
      else this.list(edge, loop);
    }
    return sum;
  }

  /** Until its turn as a member, a node has its trip count in `perPass`. */
  runMembers(loop: number): void {
    for (let member = this.firstMember[loop + 1]; member !== NONE; member = this.nextMember[member]) {
      this.perPass[member] *= member === 0 ? 1 : this.inflow(member, loop);
    }
  }

  solve(loop: number): void {
    this.runMembers(loop);
    this.perPass[loop] = 1 / Math.max(1 - this.inflow(loop, loop), 1 / MAX_TRIPS);
    for (let member = this.firstMember[loop + 1]; member !== NONE; member = this.nextMember[member]) {
      this.collapsedInto[member] = loop;
      this.factor[member] = this.perPass[member];
    }
  }
}

/** `probabilities` has an entry for each edge; without it a node's edges are equally likely. Unreachable nodes get 0. */
export function blockFrequencies(
  tree: DominatorTree,
  probabilities?: ArrayLike<number>,
  { innermost, enclosing }: LoopForest = loopForest(tree),
): Float64Array {
  const { discovered } = tree.search;
  const solver = new LoopSolver(tree, probabilities, enclosing);
  for (let at = discovered.length - 1; at >= 0; at--) {
    if (innermost[discovered[at]] === discovered[at]) solver.solve(discovered[at]);
  }
  solver.runMembers(NONE);
  const frequency = solver.perPass;
  for (let at = 0; at < discovered.length; at++) {
    const node = discovered[at];
    const passes = enclosing[node] === NONE ? 1 : frequency[enclosing[node]];
    frequency[node] = Math.min(frequency[node] * passes, MAX_FREQUENCY);
  }
  return frequency;
}

/** Measured counts on the scale of `blockFrequencies`: executions for one execution of the entry. */
export function frequenciesFromCounts(counts: ArrayLike<number>): Float64Array {
  const entries = counts[0] > 0 ? counts[0] : 1;
  return Float64Array.from(counts, (count) => Math.min(count / entries, MAX_FREQUENCY));
}
