/** Shared by Spillway's solver packages, which pin each other's version. Not part of the public API. */
export { findOverload, type Overload } from './overload.js';
export { RoomLeft } from './room-left.js';
export { floatScratch, intScratch } from './scratch.js';
export { infeasible, solutionOf } from './solution.js';
