export { intervalProblem, type Interval } from './interval-problem.js';
export { furthestFirst, incrementalDp, intervalFlow } from './solvers.js';
