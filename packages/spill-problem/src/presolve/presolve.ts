import { withTemporaries } from '@spillway/arrays';
import { narrow } from '../narrow.js';
import { findOverload, type Overload, spilledVariables } from '../overload.js';
import type { SpillProblem } from '../problem.js';
import { markRowsDominatedByNeighbours, markRowsDominatedInWindow } from './dominated-rows.js';
import { decideByExchange, spillWhereNoRoom } from './forced-candidates.js';
import { type Part, splitIntoParts } from './parts.js';

/** `spilled`, with an optimal spill set of each part, is an optimal spill set of the whole. */
export interface Presolved {
  /** A point that no spill set can make fit. If there is one, the lists are empty. */
  readonly overfullPoint?: number;
  /** Rising. */
  readonly spilled: readonly number[];
  readonly parts: readonly Part[];
}

const MOST_ROUNDS = 24;

/**
 * Drops the points that fit or that another point dominates, decides the variables whose fate is forced, repeats while
 * that pays, and splits the rest into independent parts. A part is in no harder a cell than the whole: basic blocks stay
 * basic blocks, and neither h nor Ω − r grows. A part whose variables have one width has no widths.
 * Each round is linear, plus comparisons up to a fixed budget.
 */
export function presolve(problem: SpillProblem): Presolved {
  return withTemporaries(() => applyRules(problem));
}

function applyRules(problem: SpillProblem): Presolved {
  let overload = findOverload(problem);
  if (overload.overfullPoint >= 0) return { overfullPoint: overload.overfullPoint, spilled: [], parts: [] };

  const spilled: number[] = [];
  const decide = (rule: (overload: Overload) => Int32Array): void => {
    const fates = withTemporaries(() => rule(overload));
    if (!fates.some(Boolean)) return;
    for (const variable of spilledVariables(overload, fates)) spilled.push(variable);
    overload = narrow(overload, fates);
  };
  const dropRows = (rule: (overload: Overload) => Uint8Array): void => {
    const dominated = withTemporaries(() => rule(overload));
    if (dominated.includes(1)) overload = narrow(overload, new Int32Array(overload.candidateCount), dominated);
  };
  for (let round = 0; round < MOST_ROUNDS && overload.rowCount > 0; round++) {
    const size = overload.rowCount + overload.candidateCount;
    decide(spillWhereNoRoom);
    dropRows(markRowsDominatedByNeighbours);
    dropRows(markRowsDominatedInWindow);
    decide(decideByExchange);
    if (overload.rowCount + overload.candidateCount > 0.99 * size) break;
  }
  return { spilled: spilled.sort((a, b) => a - b), parts: splitIntoParts(problem, overload) };
}
