import {
  blockFrequencies,
  dominatorTree,
  frequenciesFromCounts,
  loopForest,
  type DominatorTree,
  type LoopForest,
} from '@spillway/dominance';
import type { Block, Edge, MachineFunction } from '@spillway/ir';
import { floats, ints } from '@spillway/ir/internal';

/** Even code that is never expected to run is not free to spoil. */
const MIN_FREQUENCY = 1e-6;

/** An inserted instruction takes space even where it never runs: it counts as this many more executions. */
export const SIZE_WEIGHT = 0.02;

/** The shape of a function. No pass changes blocks or edges, so it is computed once. */
export interface ControlFlow {
  readonly tree: DominatorTree;
  readonly loops: LoopForest;
  /** Executions for one call of the function; positive. */
  readonly frequency: Float64Array;
  readonly edgeFrequency: Float64Array;
}

export function analyzeControlFlow(fn: MachineFunction): ControlFlow {
  const tree = dominatorTree(fn);
  const loops = loopForest(tree);
  const frequency = fn.blockCounts
    ? frequenciesFromCounts(fn.blockCounts)
    : blockFrequencies(tree, fn.edgeProbability, loops);
  const edgeFrequency = floats(fn.edgeTarget.length);
  for (let block = 0; block < fn.blockCount; block++) frequency[block] = Math.max(frequency[block], MIN_FREQUENCY);
  for (let edge = 0; edge < edgeFrequency.length; edge++) {
    const source = tree.search.edgeSource[edge];
    const target = fn.edgeTarget[edge];
    // Measured counts overrule the probabilities wherever they settle an edge's own count.
    const estimate = frequency[source] * fn.edgeProbability[edge];
    const onlyWayIn = target !== 0 && incomingCount(tree, target) === 1;
    edgeFrequency[edge] = onlyWayIn
      ? frequency[target]
      : Math.max(Math.min(estimate, frequency[target]), MIN_FREQUENCY);
  }
  return { tree, loops, frequency, edgeFrequency };
}

/** Edges into the block from reachable blocks. */
export function incomingCount(tree: DominatorTree, block: Block): number {
  return tree.search.incomingStart[block + 1] - tree.search.incomingStart[block];
}

/** Whether code on the edge needs a block of its own. */
export function isCritical(fn: MachineFunction, tree: DominatorTree, edge: Edge): boolean {
  const source = tree.search.edgeSource[edge];
  return fn.edgeStart[source + 1] - fn.edgeStart[source] > 1 && incomingCount(tree, fn.edgeTarget[edge]) > 1;
}

/** Whether some way into the block has no place for code. Values enter such a block in memory, unless its bundle is open. */
export function isSealed(fn: MachineFunction, tree: DominatorTree, block: Block): boolean {
  const { incomingStart, incomingEdge } = tree.search;
  if (incomingCount(tree, block) < 2) return false;
  for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++) {
    if (fn.edgeUnsplittable[incomingEdge[at]]) return true;
  }
  return false;
}

/** Each edge's place among the edges into its target. */
export function placesOfEdges({ graph, search: { incomingStart, incomingEdge } }: DominatorTree): Int32Array {
  const places = ints(incomingEdge.length);
  for (let at = 0; at < incomingStart[incomingStart.length - 1]; at++) {
    places[incomingEdge[at]] = at - incomingStart[graph.edgeTarget[incomingEdge[at]]];
  }
  return places;
}
