export { allocate, resultOf, spillProblemsOf, type AllocationResult, type FunctionStats } from './allocate.js';
export { describeState } from './describe.js';
export { passesFor } from './passes.js';
export { presetNames, techniques, type AllocateOptions, type Preset, type Technique } from './presets.js';
export { findSolver, loadSolvers, solverNames } from './solvers/index.js';
export { initialState, runPass, type AllocationState, type Pass, type SpillSummary } from './state.js';
export { resolveOptions, type NamedOptions } from './named-options.js';
export { allocateFunctions, applyPasses, finishAllocation, replacePass, startAllocation } from './operators.js';
export type { AllocatedFunction, PipelineEvent, StreamOptions } from './operators.js';
