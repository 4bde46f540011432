export { analyzeControlFlow, type ControlFlow } from './control-flow.js';
export { computeLiveSets, valuesOf, type BlockSets, type LiveSets } from './live-sets.js';
export { nextUseDistances } from './next-use.js';
export { computePressure, type Pressure } from './pressure.js';
export type { SpilledFunction } from './residency.js';
