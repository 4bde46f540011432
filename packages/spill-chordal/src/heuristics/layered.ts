import { roomLeft, tryToKeep } from '@spillway/spill-greedy/internal';
import { type SpillSolver, Fate, type Overload, type SpillProblem } from '@spillway/spill-problem';
import { heuristicSolver } from './heuristic-solver.js';

/** Layered allocation (Diouf, Cohen and Rastello): fills one register after another, each optimally. */
export const layered: SpillSolver = heuristicSolver('layered', keepInLayers);

/**
 * One register a layer: keeps the heaviest set of live ranges that do
 * not meet, which is optimal for one register, and repeats with the candidates that still have room until there is none.
 * Holes count in the room but not inside a layer. Each layer is about linear in points and runs.
 */
function keepInLayers(overload: Overload, problem: SpillProblem): Int32Array {
  const { candidateCount, variableOfCandidate, spanStart, spanFrom, spanTo } = overload;
  const topOf = (candidate: number): number => problem.runFrom[problem.runStart[variableOfCandidate[candidate]]];
  const room = roomLeft(overload);
  const fates = new Int32Array(candidateCount).fill(Fate.Spilled);
  const canJoin = (candidate: number): boolean => {
    if (fates[candidate] === Fate.Kept) return false;
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++) {
      if (room.firstFull(spanFrom[span], spanTo[span], 1) >= 0) return false;
    }
    return true;
  };
  let waiting = Array.from(fates.keys()).sort((a, b) => topOf(b) - topOf(a));
  while ((waiting = waiting.filter(canJoin)).length > 0) {
    const variables = waiting.map((candidate) => variableOfCandidate[candidate]);
    for (const index of heaviestStableSet(problem, variables)) {
      if (tryToKeep(overload, room, waiting[index]) < 0) fates[waiting[index]] = Fate.Kept;
    }
  }
  return fates;
}

/**
 * Frank's algorithm on subtrees, given by falling top point. Going up, a variable charges to its top point whatever
 * weight the charges inside its range leave over. Going down, each variable that charged is taken if its top is free.
 * Returns indices into `variables`.
 */
function heaviestStableSet(
  { parents, weights, runStart, runFrom, runTo }: SpillProblem,
  variables: number[],
): number[] {
  const chargedFrom = new Float64Array(parents.length + 1);
  const charging: number[] = [];
  let swept = parents.length;
  variables.forEach((variable, index) => {
    const top = runFrom[runStart[variable]];
    chargedFrom.fill(chargedFrom[swept], top, swept);
    swept = top;
    let left = weights[variable];
    for (let run = runStart[variable]; run < runStart[variable + 1]; run++) {
      left -= chargedFrom[runFrom[run]] - chargedFrom[runTo[run]];
    }
    if (left <= 0) return;
    chargedFrom[top] += left;
    charging.push(index);
  });

  const taken = new Uint8Array(parents.length);
  return charging.reverse().filter((index) => {
    const variable = variables[index];
    if (taken[runFrom[runStart[variable]]]) return false;
    for (let run = runStart[variable]; run < runStart[variable + 1]; run++) taken.fill(1, runFrom[run], runTo[run]);
    return true;
  });
}
