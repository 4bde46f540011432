import type { SpillProblem } from './problem.js';

/** `optimal` is proven for this problem's live ranges and weights. `feasible` fits, and may cost more than the best. */
export type SpillStatus = 'optimal' | 'feasible' | 'infeasible';

export interface SpillSolution {
  readonly status: SpillStatus;
  readonly algorithm: string;
  /** The spilled variables, rising. */
  readonly spilled: readonly number[];
  readonly cost: number;
  /** No spill set that fits costs less. */
  readonly lowerBound: number;
  /** With `infeasible`: a point that no spill set can make fit. */
  readonly overfullPoint?: number;
  /** From a solver that chooses among others: how many independent parts each of them solved. */
  readonly methods?: readonly { readonly algorithm: string; readonly parts: number }[];
}

export interface SolveOptions {
  /** Scales the solver's default allowance of work (states, nodes). Work, unlike time, is the same on every machine. */
  readonly effort?: number;
  /** A wall-clock limit, which makes the result depend on the machine. */
  readonly seconds?: number;
  /** `false` makes a solver that would presolve take the problem as it is. */
  readonly presolve?: boolean;
}

/** What a problem must be like for a solver's theorem to hold. */
export type Condition = 'basic-block' | 'no-holes' | 'unweighted' | 'incremental';

export interface SpillSolver {
  readonly name: string;
  readonly requires: readonly Condition[];
  /** Whether it takes variables of more than one unit. If not, it refuses them, for the reason `one-unit`. */
  readonly takesWidths?: boolean;
  /** Throws `SolverRefusal` if a condition fails, or if an exact method would outgrow its budget. */
  solve(problem: SpillProblem, options?: SolveOptions): SpillSolution;
}

/** A solver that proves the optimum, and can tell beforehand what that will cost. */
export interface ExactSolver extends SpillSolver {
  /** Elementary steps, roughly, without presolve, for a problem that meets `requires`. Infinity if over budget. */
  estimateWork(problem: SpillProblem, options?: SolveOptions): number;
}

export class SolverRefusal extends Error {
  override readonly name: string = 'SolverRefusal';

  constructor(
    readonly reason: Condition | 'one-unit' | 'budget',
    message: string,
  ) {
    super(message);
  }
}
