export type { DepthFirstSearch } from './depth-first.js';
export { dominates, dominatorTree, incomingCount, type DominatorTree } from './dominator-tree.js';
export { blockFrequencies, frequenciesFromCounts } from './frequencies.js';
export { dominanceFrontiers } from './frontiers.js';
export { graphOf, type Graph } from './graph.js';
export { loopForest, type LoopForest } from './loops.js';
