export { fromExactCover, fromSetCover } from './covers.js';
export { fromIndependentSet, fromIndependentSetWithOneHole, type OneHoleOptions } from './independent-sets.js';
export type { Graph, Reduction, SetFamily } from './reduction.js';
