import { evaluate } from './evaluate.js';
import { pointLabel, quote, variableName } from './names.js';
import type { SpillProblem } from './problem.js';
import { type Condition, SolverRefusal, type SpillSolver } from './solver.js';

type AnyCondition = Condition | 'one-unit';
type SolverConditions = Pick<SpillSolver, 'name' | 'requires' | 'takesWidths'>;

/** What in the problem breaks the condition, or nothing if it holds. */
export function findViolation(problem: SpillProblem, condition: AnyCondition): string | undefined {
  const { parents, weights, widths, chadStart, runStart } = problem;
  const name = (variable: number): string => quote(variableName(problem, variable));
  switch (condition) {
    case 'basic-block': {
      const child = parents.findIndex((parent, point) => parent !== point - 1);
      if (child >= 0) return `the tree branches at point ${pointLabel(problem, parents[child])}`;
      const broken = weights.findIndex((_, variable) => !isOneRun(problem, runStart[variable], runStart[variable + 1]));
      return broken < 0 ? undefined : `the live range of ${name(broken)} is not connected`;
    }
    case 'no-holes': {
      const punched = weights.findIndex((_, variable) => chadStart[variable + 1] > chadStart[variable]);
      if (punched < 0) return undefined;
      return `${name(punched)} has a chad at point ${pointLabel(problem, problem.chads[chadStart[punched]])}`;
    }
    case 'unweighted': {
      const other = weights.findIndex((weight) => weight !== weights[0]);
      return other < 0 ? undefined : `${name(0)} weighs ${weights[0]} and ${name(other)} weighs ${weights[other]}`;
    }
    case 'one-unit': {
      const wide = widths?.findIndex((width) => width > 1) ?? -1;
      return wide < 0 ? undefined : `${name(wide)} takes ${widths![wide]}`;
    }
    case 'incremental': {
      const { maxPressure } = evaluate(problem);
      return maxPressure <= problem.registers + 1 ? undefined : `Ω is ${maxPressure} and r is ${problem.registers}`;
    }
  }
}

function isOneRun({ runFrom, runTo }: SpillProblem, firstRun: number, endRun: number): boolean {
  for (let run = firstRun + 1; run < endRun; run++) if (runFrom[run] !== runTo[run - 1]) return false;
  return true;
}

const DESCRIPTIONS: Record<AnyCondition, string> = {
  'basic-block': 'a basic block (a chain of points, so that live ranges are intervals)',
  'no-holes': 'live ranges without holes',
  unweighted: 'an unweighted problem (equal weights)',
  'one-unit': 'variables of one unit each (greedy, ilp and auto take wider ones)',
  incremental: 'an incremental problem (r ≥ Ω − 1)',
};

function conditionsOf({ requires, takesWidths }: SolverConditions): readonly AnyCondition[] {
  return takesWidths ? requires : ['one-unit', ...requires];
}

export function meetsConditions(problem: SpillProblem, solver: SolverConditions): boolean {
  return conditionsOf(solver).every((condition) => findViolation(problem, condition) === undefined);
}

/** Throws a `SolverRefusal` that names every condition of the solver that fails. Its `reason` is the first. */
export function checkConditions(problem: SpillProblem, solver: SolverConditions): void {
  const failures = conditionsOf(solver).flatMap((condition) => {
    const violation = findViolation(problem, condition);
    return violation === undefined ? [] : [{ condition, text: `${DESCRIPTIONS[condition]}, but ${violation}` }];
  });
  if (failures.length === 0) return;
  const message = `${solver.name} needs ${failures.map(({ text }) => text).join('; and it needs ')}`;
  throw new SolverRefusal(failures[0].condition, message);
}
