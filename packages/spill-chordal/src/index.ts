export { fewRegistersDp } from './few-registers-dp.js';
export { chordalProblem, NotChordalError, type WeightedGraph } from './graph/chordal-problem.js';
export { incrementalSteps } from './heuristics/incremental-steps.js';
export { layered } from './heuristics/layered.js';
export { treeFurthestFirst } from './heuristics/tree-furthest-first.js';
