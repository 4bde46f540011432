import { floats } from '@spillway/arrays';
import {
  blockFrequencies,
  dominatorTree,
  frequenciesFromCounts,
  incomingCount,
  loopForest,
  type DominatorTree,
  type LoopForest,
} from '@spillway/dominance';
import { InputError, type MachineFunction } from '@spillway/ir';

/** Even code that is never expected to run is not free to spoil. */
const MIN_FREQUENCY = 1e-6;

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

export function isSame(a: Int32Array, b: Int32Array): boolean {
  return a === b || (a.length === b.length && a.every((item, at) => item === b[at]));
}

export function checkControlFlow(fn: MachineFunction, { tree: { graph } }: ControlFlow): void {
  if (isSame(graph.edgeStart, fn.edgeStart) && isSame(graph.edgeTarget, fn.edgeTarget)) return;
  throw new InputError(`function ${fn.name}: the control flow that was given is of another function`);
}
