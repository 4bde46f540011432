export { chordalProblem, NotChordalError, type WeightedGraph } from './chordal-problem.js';
export { fewRegistersDp, incrementalSteps, layered, treeFurthestFirst } from './solvers.js';
