import { candidatesByRow, entryCount, findOverload, ProblemError, type SpillProblem } from '@spillway/spill-problem';
import { quote, variableName } from '@spillway/spill-problem/internal';

const MOST_ENTRIES = 2e7;
/** Readers of the format limit the length of a line. */
const TERMS_PER_LINE = 6;

/**
 * The integer program in CPLEX LP format, without presolve. Column `x3` is 1 when variable 3 is spilled, and row `p7`
 * is the overloaded point 7; `p7w2` is its room for widths of 2 or more. The user's names appear only in comments,
 * escaped to ASCII, so no name can change the program.
 */
export function toLpFile(problem: SpillProblem): string {
  const names = Array.from(
    problem.weights,
    (_, variable) => `\\ x${variable} is ${asAscii(variableName(problem, variable))}`,
  );
  const overload = findOverload(problem);
  if (entryCount(overload) > MOST_ENTRIES) {
    throw new ProblemError(
      `the program has ${entryCount(overload)} coefficients; the limit for an LP file is ${MOST_ENTRIES}`,
    );
  }
  const { start, members } = candidatesByRow(overload);
  const labels = new Set(problem.pointLabels).size === problem.parents.length ? problem.pointLabels : undefined;
  const { widths } = overload;
  const coefficientOf = (member: number): string => (widths && widths[member] > 1 ? `${widths[member]} ` : '');
  const rows = Array.from({ length: overload.rowCount }, (_, row) => {
    const point = overload.pointOfRow[row] % problem.parents.length;
    const level = Math.floor(overload.pointOfRow[row] / problem.parents.length);
    const terms = Array.from(
      members.subarray(start[row], start[row + 1]),
      (member) => `${coefficientOf(member)}x${overload.variableOfCandidate[member]}`,
    );
    return ` p${(labels?.[point] ?? point) >>> 0}${level > 0 ? `w${2 ** level}` : ''}: ${sum(terms)} >= ${overload.need[row]}`;
  });
  return [
    `\\ Spill everywhere with ${problem.registers} registers. A column is 1 when its variable is spilled.`,
    ...names,
    'Minimize',
    ` cost: ${sum(Array.from(problem.weights, (weight, variable) => `${weight} x${variable}`))}`,
    'Subject To',
    ...(rows.length > 0 ? rows : [` fits: ${sum([])} >= 0`]),
    'Binary',
    ...Array.from({ length: Math.max(1, names.length) }, (_, variable) => ` x${variable}`),
    'End\n',
  ].join('\n');
}

/** The format has no empty sum. */
function sum(terms: readonly string[]): string {
  if (terms.length === 0) return '0 x0';
  return terms
    .map((term, index) => (index === 0 ? term : `${index % TERMS_PER_LINE ? '' : '\n  '} + ${term}`))
    .join('');
}

function asAscii(name: string): string {
  return quote(name).replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
