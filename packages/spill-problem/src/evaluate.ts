import { ProblemError } from './format/problem-error.js';
import type { SpillProblem } from './problem.js';

export interface Evaluation {
  readonly fits: boolean;
  readonly cost: number;
  /** Registers in use at each point. */
  readonly pressure: Int32Array;
  readonly maxPressure: number;
}

/** What a spill set costs and leaves, straight from the definition. With nothing spilled, `maxPressure` is Ω. */
export function evaluate(problem: SpillProblem, spilled: Iterable<number> = []): Evaluation {
  const { weights, runStart, runFrom, runTo, chadStart, chads } = problem;
  const isSpilled = new Uint8Array(weights.length);
  for (const variable of spilled) {
    if (!(variable in weights)) throw new ProblemError(`there is no variable ${variable} to spill`);
    isSpilled[variable] = 1;
  }
  const pressure = problem.occupied.slice(0, problem.parents.length);
  const change = new Int32Array(pressure.length + 1);
  let cost = 0;
  for (let variable = 0; variable < weights.length; variable++) {
    if (isSpilled[variable]) {
      cost += weights[variable];
      for (let chad = chadStart[variable]; chad < chadStart[variable + 1]; chad++) pressure[chads[chad]]++;
      continue;
    }
    for (let run = runStart[variable]; run < runStart[variable + 1]; run++) {
      change[runFrom[run]]++;
      change[runTo[run]]--;
    }
  }
  let maxPressure = 0;
  for (let point = 0, kept = 0; point < pressure.length; point++) {
    kept += change[point];
    pressure[point] += kept;
    maxPressure = Math.max(maxPressure, pressure[point]);
  }
  return { fits: maxPressure <= problem.registers, cost, pressure, maxPressure };
}
