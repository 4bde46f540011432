export type { SpillProblem } from './problem.js';
export { SolverRefusal } from './solver.js';
export type { Condition, SolveOptions, SpillSolution, SpillSolver, SpillStatus } from './solver.js';
