export { furthestFirst } from './furthest-first.js';
export { incrementalDp } from './incremental-dp.js';
export { intervalFlow } from './interval-flow.js';
export { intervalProblem, type Interval } from './interval-problem.js';
