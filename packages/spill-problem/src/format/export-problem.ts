import { pointLabel, variableName } from '../names.js';
import type { SpillProblem } from '../problem.js';
import type { SpillSolution, SpillStatus } from '../solver.js';
import { levelsOf } from '../widths.js';
import { FORMAT_VERSION, type ProblemDefinition, type VariableDefinition } from './define-problem.js';

/**
 * The problem in its JSON form, with the same optimum. The form has no occupied registers, so they follow the problem's
 * own variables as variables with a chad at each point. A name that is taken gets a suffix.
 */
export function toDefinition(problem: SpillProblem): ProblemDefinition {
  const { weights, widths, runStart, runFrom, runTo, chadStart, chads } = problem;
  const labels = labelsFor(problem);
  const labelled = (points: Iterable<number>): number[] =>
    Array.from(points, (point) => labels[point]).sort((a, b) => a - b);
  const uniqueName = uniqueNamer();

  const variables = Array.from(weights, (weight, variable): VariableDefinition => {
    const live: number[] = [];
    for (let run = runStart[variable]; run < runStart[variable + 1]; run++) {
      for (let point = runFrom[run]; point < runTo[run]; point++) live.push(point);
    }
    const ownChads = chads.subarray(chadStart[variable], chadStart[variable + 1]);
    return {
      name: uniqueName(variableName(problem, variable)),
      weight,
      ...(widths && widths[variable] > 1 && { width: widths[variable] as 2 | 4 }),
      live: labelled(live),
      chads: labelled(ownChads),
    };
  }).filter(({ live }) => live.length > 0);
  for (const points of occupiedSubtrees(problem)) {
    variables.push({
      name: uniqueName('occupied'),
      weight: weights[0] ?? 1,
      live: labelled(points),
      chads: labelled(points),
    });
  }

  const parents = new Array<number | null>(labels.length);
  problem.parents.forEach((parent, point) => (parents[labels[point]] = parent < 0 ? null : labels[parent]));
  const occupiedFor = levelsOf(problem)
    .slice(1)
    .map(({ width, occupied }) => {
      const counts = new Array<number>(labels.length);
      labels.forEach((label, point) => (counts[label] = occupied[point]));
      return [width, counts];
    });
  return {
    version: FORMAT_VERSION,
    registers: problem.registers,
    parents,
    ...(occupiedFor.length > 0 && { occupiedFor: Object.fromEntries(occupiedFor) }),
    variables,
  };
}

/** The text of a problem file, with a line for each variable. */
export function printProblem(problem: SpillProblem): string {
  const { variables, ...others } = toDefinition(problem);
  const head = Object.entries(others)
    .map(([key, value]) => `"${key}": ${JSON.stringify(value)}`)
    .join(',\n  ');
  const lines = variables.map((variable) => `\n    ${JSON.stringify(variable)}`);
  return `{\n  ${head},\n  "variables": [${lines.join(',')}\n  ]\n}\n`;
}

/** A solution in its JSON form: names for variables, the user's number for a point, and `null` for no cost. */
export interface Answer {
  readonly version: 1;
  readonly status: SpillStatus;
  readonly algorithm: string;
  readonly cost: number | null;
  readonly lowerBound: number | null;
  readonly spilled: readonly string[];
  readonly overfullPoint?: number;
  readonly methods?: SpillSolution['methods'];
}

export function toAnswer(problem: SpillProblem, solution: SpillSolution): Answer {
  const { status, algorithm, overfullPoint, methods } = solution;
  return {
    version: FORMAT_VERSION,
    status,
    algorithm,
    cost: status === 'infeasible' ? null : solution.cost,
    lowerBound: status === 'infeasible' ? null : solution.lowerBound,
    spilled: solution.spilled.map((variable) => variableName(problem, variable)),
    ...(overfullPoint !== undefined && { overfullPoint: pointLabel(problem, overfullPoint) }),
    ...(methods && { methods }),
  };
}

/** The user's numbers if they number the points from 0, as the file format needs; otherwise preorder. */
function labelsFor({ parents, pointLabels }: SpillProblem): Int32Array {
  const isNumbering =
    pointLabels?.length === parents.length && pointLabels.toSorted().every((label, rank) => label === rank);
  return isNumbering ? pointLabels : parents.map((_, point) => point);
}

function uniqueNamer(): (name: string) => string {
  const lastSuffix = new Map<string, number>();
  return (name) => {
    let unique = name;
    let suffix = lastSuffix.get(name) ?? 1;
    while (lastSuffix.has(unique)) unique = `${name}#${++suffix}`;
    lastSuffix.set(unique, 1).set(name, suffix);
    return unique;
  };
}

/** Connected sets of points that together cover each point as often as it has occupied registers. */
function occupiedSubtrees({ parents, occupied }: SpillProblem): number[][] {
  const subtrees: number[][] = [];
  const subtreesAt: number[][][] = [];
  parents.forEach((parent, point) => {
    const here = parent < 0 ? [] : subtreesAt[parent].slice(0, occupied[point]);
    while (here.length < occupied[point]) here.push((subtrees[subtrees.length] = []));
    for (const subtree of here) subtree.push(point);
    subtreesAt.push(here);
  });
  return subtrees;
}
