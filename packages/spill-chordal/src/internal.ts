/** Shared by Spillway's solver packages, which pin each other's version. Not part of the public API. */
export type { Bag } from './subsets/bags.js';
export type { StateSpace } from './subsets/subset-program.js';
export { subsetSolver } from './subsets/subset-solver.js';
