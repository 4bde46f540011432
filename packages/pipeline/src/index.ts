export { allocate, resultOf, spillProblemsOf, type AllocationResult, type FunctionStats } from './allocate.js';
export { describeState } from './describe.js';
export { passesFor } from './passes.js';
export { presetNames, techniques, type AllocateOptions, type Preset, type Technique } from './presets.js';
export { findSolver, loadSolvers, solverNames } from './solvers/index.js';
export { initialState, runPass, type AllocationState, type Pass, type SpillSummary } from './state.js';
