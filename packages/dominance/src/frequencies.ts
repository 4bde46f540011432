/**
 * Expected executions of each node for one entry into the graph, from branch probabilities.
 *
 * Loops are solved from the inside out. One unit of flow enters the header and runs through the loop in reverse
 * postorder; the share that returns gives the trip count, and the loop then acts as one node with weighted exits.
 * Exact on reducible graphs. A side entry counts as an entry at the header. Linear, except that an exit is handled
 * once for each loop that it leaves.
 */
import type { DominatorTree } from './dominator-tree.js';
import { intArrays } from './graph.js';
import { loopForest, outermostCollapsed, type LoopForest } from './loops.js';

/** The trip count of a loop that never ends. */
const MAX_TRIPS = 4096;
/** Keeps sums over deep nests finite and small terms in them visible. */
const MAX_FREQUENCY = 1e12;

interface Exit {
  readonly target: number;
  readonly flow: number;
}

/** `probabilities` has an entry for each edge; without it a node's edges are equally likely. Unreachable nodes get 0. */
export function blockFrequencies(
  tree: DominatorTree,
  probabilities?: ArrayLike<number>,
  { innermost, enclosing }: LoopForest = loopForest(tree),
): Float64Array {
  const { edgeStart, edgeTarget } = tree.graph;
  const { reversePostorder, discovered } = tree.search;
  const nodeCount = tree.parent.length;
  const take = intArrays(3 * nodeCount + 1);
  // The members of loop `h` are listed from `firstMember[h + 1]`, so that -1 stands for the whole graph.
  const firstMember = take(nodeCount + 1).fill(-1);
  const nextMember = take(nodeCount);
  const collapsedInto = take(nodeCount);
  for (let at = reversePostorder.length - 1; at >= 0; at--) {
    const node = reversePostorder[at];
    nextMember[node] = firstMember[enclosing[node] + 1];
    firstMember[enclosing[node] + 1] = collapsedInto[node] = node;
  }

  // At first each node's flow for one pass through the loop around it.
  const frequency = new Float64Array(nodeCount);
  const solved = new Map<number, { trips: number; exits: Exit[] }>();
  let loop = -1;
  let returning = 0;
  let exits: Exit[] = [];

  function send(target: number, flow: number): void {
    const member = outermostCollapsed(collapsedInto, target);
    if (member === loop) returning += flow;
    else if (enclosing[member] === loop) frequency[member] += flow;
    else exits.push({ target, flow });
  }

  function branch(node: number, flow: number): void {
    const even = 1 / (edgeStart[node + 1] - edgeStart[node]);
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      send(edgeTarget[edge], flow * (probabilities ? probabilities[edge] : even));
    }
  }

  function runMembers(): void {
    for (let member = firstMember[loop + 1]; member !== -1; member = nextMember[member]) {
      const inner = innermost[member] === member ? solved.get(member) : undefined;
      if (!inner) branch(member, frequency[member]);
      else for (const { target, flow } of inner.exits.splice(0)) send(target, flow * inner.trips * frequency[member]);
    }
  }

  for (let at = discovered.length - 1; at >= 0; at--) {
    loop = discovered[at];
    if (innermost[loop] !== loop) continue;
    returning = 0;
    exits = [];
    branch(loop, 1);
    runMembers();
    solved.set(loop, { trips: 1 / Math.max(1 - returning, 1 / MAX_TRIPS), exits });
    for (let member = firstMember[loop + 1]; member !== -1; member = nextMember[member]) collapsedInto[member] = loop;
  }
  loop = -1;
  frequency[0] = 1;
  runMembers();

  for (const node of discovered) {
    const passes = enclosing[node] === -1 ? 1 : frequency[enclosing[node]];
    const trips = innermost[node] === node ? (solved.get(node)?.trips ?? 1) : 1;
    frequency[node] = Math.min(frequency[node] * passes * trips, MAX_FREQUENCY);
  }
  return frequency;
}

/** Measured counts on the scale of `blockFrequencies`: executions for one execution of the entry. */
export function frequenciesFromCounts(counts: ArrayLike<number>): Float64Array {
  const entries = counts[0] > 0 ? counts[0] : 1;
  return Float64Array.from(counts, (count) => Math.min(count / entries, MAX_FREQUENCY));
}
