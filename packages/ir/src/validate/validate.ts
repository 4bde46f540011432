import { flowGraph } from '../flow/flow-graph.js';
import type { MachineFunction } from '../function.js';
import type { Target } from '../target.js';
import { checkColumns } from './columns.js';
import { checkBlocks, checkPhis } from './control-flow.js';
import { checkDefinitions } from './definitions.js';
import { checkFlagResults } from './flag-results.js';
import { checkInstructions } from './instructions.js';
import { checkRuntimeColumns } from './runtime.js';
import { checkTarget } from './target.js';
import { checkUnsplittableEdges } from './unsplittable.js';

/** Throws an `InputError` that says what is wrong and where, unless the function keeps every rule of its type. */
export function validate(fn: MachineFunction, target: Target): void {
  checkTarget(target);
  checkColumns(fn, target);
  const predecessorCount = checkBlocks(fn);
  checkPhis(fn, target, predecessorCount);
  checkInstructions(fn, target);
  checkRuntimeColumns(fn, target);
  const graph = flowGraph(fn.blockCount, fn.edgeStart, fn.edgeTarget);
  checkDefinitions(fn, graph);
  checkFlagResults(fn, graph);
  checkUnsplittableEdges(fn, graph, predecessorCount);
}
