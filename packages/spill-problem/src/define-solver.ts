import { withTemporaries } from '@spillway/arrays';
import { checkConditions } from './conditions.js';
import { findOverload, type Overload, spilledVariables } from './overload.js';
import { solveByParts } from './presolve/by-parts.js';
import { thinOut } from './presolve/dominated-rows.js';
import type { SpillProblem } from './problem.js';
import { infeasible, solutionOf } from './solution.js';
import type { ExactSolver, SolveOptions, SpillSolution, SpillSolver } from './solver.js';

export interface Choice {
  /** A `Fate` for each candidate. Those that are `Spilled` meet the need of every row. */
  readonly fates: Int32Array;
  /** No set that fits costs less. Infinity says that this one is proven optimal. */
  readonly bound: number;
}

/** The algorithm of a solver, without the steps that all solvers share. */
export interface SpillMethod extends Pick<SpillSolver, 'name' | 'requires' | 'takesWidths'> {
  /** `parts` gives it each part that `presolve` leaves. `rows` only drops dominated rows, which takes linear time. */
  readonly presolve?: 'parts' | 'rows';
  /** Promises to keep no part of an overload after the call, so that its memory can be used again. */
  readonly keepsNothing?: boolean;
  /** Is called only for an overload that has rows, and a spill set that fits. */
  choose(overload: Overload, problem: SpillProblem, options: SolveOptions): Choice;
}

export interface ExactMethod extends SpillMethod {
  /** As `ExactSolver.estimateWork`. */
  estimateWork(overload: Overload, problem: SpillProblem, options: SolveOptions): number;
}

const methods = new WeakMap<SpillSolver, SpillMethod>();

/** With fewer rows, thinning them out takes longer than it saves. */
const ROWS_WORTH_THINNING = 300;

function inScope<Result>(method: SpillMethod, work: () => Result): Result {
  return method.keepsNothing ? withTemporaries(work) : work();
}

/** A solver that checks the method's conditions, presolves, and turns its choice into a solution. */
export function defineSolver(method: SpillMethod): SpillSolver {
  const { name, requires, takesWidths, presolve } = method;
  const solveAsItIs = (problem: SpillProblem, options: SolveOptions): SpillSolution =>
    inScope(method, () => {
      let overload = findOverload(problem);
      if (overload.overfullPoint >= 0) return infeasible(name, overload.overfullPoint);
      if (overload.rowCount === 0) return solutionOf(problem, name, [], 0);
      if (presolve === 'rows' && overload.rowCount >= ROWS_WORTH_THINNING) overload = thinOut(overload);
      const { fates, bound } = method.choose(overload, problem, options);
      return solutionOf(problem, name, spilledVariables(overload, fates), bound);
    });
  const solver: SpillSolver = {
    name,
    requires,
    takesWidths,
    solve(problem, options = {}): SpillSolution {
      checkConditions(problem, method);
      return presolve === 'parts' ? solveByParts(problem, name, options, solveAsItIs) : solveAsItIs(problem, options);
    },
  };
  methods.set(solver, method);
  return solver;
}

export function defineExactSolver(method: ExactMethod): ExactSolver {
  return Object.assign(defineSolver(method), {
    estimateWork: (problem: SpillProblem, options: SolveOptions = {}) =>
      inScope(method, () => method.estimateWork(findOverload(problem), problem, options)),
  });
}

/** The method that a solver was defined by, to make it a step of another or to give it other conditions. */
export function methodOf(solver: ExactSolver): ExactMethod;
export function methodOf(solver: SpillSolver): SpillMethod;
export function methodOf(solver: SpillSolver): SpillMethod {
  const method = methods.get(solver);
  if (!method) throw new TypeError(`the solver "${solver.name}" was not made by defineSolver`);
  return method;
}
