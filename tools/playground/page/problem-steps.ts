import { findSolver } from '@spillway/pipeline';
import {
  classify,
  evaluate,
  parseProblem,
  presolve,
  toAnswer,
  toDefinition,
  type SpillProblem,
} from '@spillway/spill-problem';
import type { Picture, Step, Task } from './messages.js';

function pictureOf(problem: SpillProblem, spilled: readonly number[]): Picture {
  const { registers, parents, variables } = toDefinition(problem);
  const [before, after] = [[], spilled].map((own) => evaluate(problem, own).pressure);
  const chosen = new Set(spilled);
  return {
    registers,
    points: parents.map((parent, point) => ({ parent, before: before[point], after: after[point] })),
    variables: variables.map(({ name, weight = 1, live, chads = [] }, variable) => ({
      name: name ?? String(variable),
      weight,
      live,
      chads,
      isSpilled: chosen.has(variable),
    })),
  };
}

function explainProblem(problem: SpillProblem): string {
  const { maxlive, holes, weighted, cell } = classify(problem);
  const kind = `${cell.table ? `Table ${cell.table}` : 'Beyond the tables'}: ${cell.row}, ${weighted ? 'weighted' : 'unweighted'}, ${cell.column}`;
  return `Ω = ${maxlive}, r = ${problem.registers}, h = ${holes}. ${kind}: ${cell.complexity}${cell.theorem ? ` (Theorem ${cell.theorem})` : ''}.`;
}

export async function* stepsOfProblem({ text, solver }: Task, loadHighs: () => Promise<void>): AsyncGenerator<Step> {
  const problem = parseProblem(text, 'input');
  yield { name: 'problem', explanation: explainProblem(problem), picture: pictureOf(problem, []) };

  const { parts, spilled: forced, overfullPoint } = presolve(problem);
  const open = parts.reduce((count, { variables }) => count + variables.length, 0);
  const left = `Spilled already: ${forced.length}. Still to decide: ${open} of ${problem.weights.length}. Independent parts: ${parts.length}.`;
  const explanation =
    overfullPoint === undefined
      ? `Rules that keep the optimum settle what they can. ${left}`
      : `Point ${overfullPoint} cannot fit.`;
  yield { name: 'presolve', explanation, picture: pictureOf(problem, forced) };

  const name = solver || 'auto';
  if (['ilp', 'auto'].includes(name)) await loadHighs();
  const solution = findSolver(name)!.solve(problem);
  const { status, algorithm, cost, lowerBound, spilled } = toAnswer(problem, solution);
  const result =
    status === 'infeasible'
      ? `point ${solution.overfullPoint} cannot fit`
      : `cost ${cost}, lower bound ${lowerBound}. Spilled: ${spilled.join(', ') || 'nothing'}`;
  yield {
    name: 'solve',
    explanation: `${algorithm}: ${status}, ${result}.`,
    picture: pictureOf(problem, solution.spilled),
  };
}
