import { ProblemError, type SpillProblem } from '@spillway/spill-problem';

/** Consecutive points in preorder, from `from` up to `to`. */
export interface Run {
  readonly from: number;
  readonly to: number;
}

/** @deprecated Another name for `Run`. */
export type Stretch = Run;

/** The punched interval or subtree of a variable: its live range without its chads, where a spill frees a register. */
export function punchedRange(problem: SpillProblem, variable: number): Run[] {
  const { runStart, runFrom, runTo, chadStart, chads } = problem;
  if (!(variable in problem.weights)) throw new ProblemError(`there is no variable ${variable}`);
  const runs: Run[] = [];
  let chad = chadStart[variable];
  for (let run = runStart[variable]; run < runStart[variable + 1]; run++) {
    for (let from = runFrom[run]; from < runTo[run];) {
      const to = chad < chadStart[variable + 1] && chads[chad] < runTo[run] ? chads[chad++] : runTo[run];
      if (from < to) runs.push({ from, to });
      from = to + 1;
    }
  }
  return runs;
}
