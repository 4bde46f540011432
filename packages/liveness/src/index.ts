export { analyzeControlFlow, type ControlFlow } from './control-flow.js';
export { findFarReachingValues } from './far-reaching.js';
export { checkAnalyses, computeLiveSets, valuesOf, type BlockSets, type LiveSets } from './live-sets.js';
export { nextUseDistances } from './next-use.js';
export { computePressure, type Pressure } from './pressure.js';
export type { SpilledFunction } from './spilled-function.js';
