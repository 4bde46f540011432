import { ProblemError } from './format/problem-error.js';
import type { SpillProblem } from './problem.js';
import { type Level, levelsOf } from './widths.js';

export interface Evaluation {
  readonly fits: boolean;
  readonly cost: number;
  /** Registers, or with widths units, in use at each point. */
  readonly pressure: Int32Array;
  readonly maxPressure: number;
}

/** The units in use at each point, as a level counts them. */
function pressureOn({ width: narrowest, occupied }: Level, problem: SpillProblem, isSpilled: Uint8Array): Int32Array {
  const { widths, runStart, runFrom, runTo, chadStart, chads } = problem;
  const pressure = occupied.slice(0, problem.parents.length);
  const change = new Int32Array(pressure.length + 1);
  for (let variable = 0; variable < isSpilled.length; variable++) {
    const width = widths ? widths[variable] : 1;
    if (width < narrowest) continue;
    if (isSpilled[variable]) {
      for (let chad = chadStart[variable]; chad < chadStart[variable + 1]; chad++) pressure[chads[chad]] += width;
      continue;
    }
    for (let run = runStart[variable]; run < runStart[variable + 1]; run++) {
      change[runFrom[run]] += width;
      change[runTo[run]] -= width;
    }
  }
  for (let point = 0, kept = 0; point < pressure.length; point++) pressure[point] += kept += change[point];
  return pressure;
}

function peakOf(pressure: Int32Array): number {
  let peak = 0;
  for (let point = 0; point < pressure.length; point++) peak = Math.max(peak, pressure[point]);
  return peak;
}

/** What a spill set costs and leaves, straight from the definition. With nothing spilled, `maxPressure` is Ω. */
export function evaluate(problem: SpillProblem, spilled: Iterable<number> = []): Evaluation {
  const { weights, registers } = problem;
  const isSpilled = new Uint8Array(weights.length);
  for (const variable of spilled) {
    if (!(variable in weights)) throw new ProblemError(`there is no variable ${variable} to spill`);
    isSpilled[variable] = 1;
  }
  let cost = 0;
  for (let variable = 0; variable < weights.length; variable++) if (isSpilled[variable]) cost += weights[variable];
  const pressures = levelsOf(problem).map((level) => pressureOn(level, problem, isSpilled));
  const peaks = pressures.map(peakOf);
  return { fits: peaks.every((peak) => peak <= registers), cost, pressure: pressures[0], maxPressure: peaks[0] };
}
