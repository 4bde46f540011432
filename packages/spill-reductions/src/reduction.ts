import { ProblemError, type SpillProblem, type SpillSolution } from '@spillway/spill-problem';
import { checkList, isIndex, quote, refuse, SIZE_LIMIT } from '@spillway/spill-problem/internal';

/** A yes-or-no question about sets or a graph, put as a spill problem. */
export interface Reduction {
  readonly problem: SpillProblem;
  /** The answer is yes exactly when some spill set that fits costs at most this. */
  readonly threshold: number;
  /**
   * The sets or vertices, rising, that show the answer to be yes; or nothing if the solution proves it to be no. Throws
   * `ProblemError` for a solution that does neither, which a heuristic may give.
   */
  mapBack(solution: SpillSolution): number[] | undefined;
}

/** Subsets of the elements 0 to `elements` − 1. */
export interface SetFamily {
  readonly elements: number;
  readonly sets: readonly (readonly number[])[];
}

/** Edges between the vertices 0 to `vertices` − 1. */
export interface Graph {
  readonly vertices: number;
  readonly edges: readonly (readonly [number, number])[];
}

export function reductionTo(
  problem: SpillProblem,
  threshold: number,
  witnessOf: (spilled: readonly number[]) => number[],
): Reduction {
  function mapBack({ cost, lowerBound, spilled }: SpillSolution): number[] | undefined {
    if (cost <= threshold) return witnessOf(spilled);
    if (lowerBound > threshold) return undefined;
    throw new ProblemError(
      `a cost of ${cost} with a lower bound of ${lowerBound} does not decide whether ${threshold} is enough`,
    );
  }
  return { problem, threshold, mapBack };
}

export function range(length: number, first = 0): number[] {
  return Array.from({ length }, (_, index) => first + index);
}

export function chain(length: number): (number | null)[] {
  return range(length).map((point) => (point === 0 ? null : point - 1));
}

export function checkCount(value: number, key: string, most: number = SIZE_LIMIT): void {
  if (value === 0 || !isIndex(value, most + 1))
    refuse([key], `expected a whole number from 1 to ${most}, found ${quote(value)}`);
}

/** The constructions are quadratic, so a modest source can ask for more than memory holds. */
export function checkProduct(variables: number, points: number): void {
  if (variables * points > SIZE_LIMIT)
    refuse([], `the construction would have ${variables} × ${points} entries; the limit is ${SIZE_LIMIT}`);
}

/** Checks that each list holds different numbers below `count`: exactly `size` of them, if that is given. */
export function checkSubsets(lists: readonly (readonly number[])[], key: string, count: number, size?: number): void {
  for (const [index, list] of checkList(lists, [key]).entries()) {
    const members = checkList(list, [key, index]);
    const stray = members.findIndex((member) => !isIndex(member, count));
    if (stray >= 0)
      refuse([key, index, stray], `expected a whole number from 0 to ${count - 1}, found ${quote(members[stray])}`);
    if (new Set(members).size < members.length) refuse([key, index], 'has the same member twice');
    if (size !== undefined && members.length !== size)
      refuse([key, index], `expected ${size} members, found ${members.length}`);
  }
}
