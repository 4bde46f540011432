/** Shared by Spillway's solver packages, which pin each other's version. Not part of the public API. */
export { simultaneousHoles } from './classify.js';
export { VariableList } from './columns.js';
export { checkConditions, findViolation } from './conditions.js';
export { checkList, checkObject, checkRegisters, isIndex, Roster, SIZE_LIMIT } from './format/checks.js';
export { refuse } from './format/problem-error.js';
export { evictFurthest } from './heuristics/evict-furthest.js';
export { chooseGreedily } from './heuristics/greedy.js';
export { heuristicSolver } from './heuristics/heuristic-solver.js';
export { keepInLayers } from './heuristics/layers.js';
export { localizeOrder } from './heuristics/local-order.js';
export { risingOrder } from './heuristics/rising-order.js';
export { coverByIntervals, lowerStepByStep } from './heuristics/single-steps.js';
export { MinHeap } from './min-heap.js';
export { pointLabel, quote, variableName } from './names.js';
export { countPerRow } from './narrow.js';
export {
  candidatesByRow,
  entryCount,
  findOverload,
  greatestNeed,
  KEPT,
  SPILLED,
  spilledVariables,
  type Overload,
} from './overload.js';
export { solveByParts } from './presolve/by-parts.js';
export { infeasible, solutionOf } from './solution.js';
export type { Bag } from './subsets/bags.js';
export type { StateSpace } from './subsets/subset-program.js';
export { keptSets, subsetSolver } from './subsets/subset-solver.js';
export { bucketsOf, chainParents, firstAtLeast } from './tree.js';
export { thinOut } from './presolve/dominated-rows.js';
