import type { SpillProblem, SpillSolution, SpillSolver } from '@spillway/spill-problem';
import { findOverload, infeasible, RoomLeft, solutionOf } from '@spillway/spill-problem/internal';

function solve(problem: SpillProblem): SpillSolution {
  const overload = findOverload(problem);
  if (overload.overfullPoint >= 0) return infeasible('greedy', overload.overfullPoint);
  const { candidateCount, variableOfCandidate, spanStart, spanFrom, spanTo } = overload;
  if (candidateCount === 0) return solutionOf(problem, 'greedy', [], 0);
  const density: number[] = [];
  const order: number[] = [];
  let lightest = Infinity;
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    let rows = 0;
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++)
      rows += spanTo[span] - spanFrom[span];
    const weight = problem.weights[variableOfCandidate[candidate]];
    lightest = Math.min(lightest, weight);
    density.push(weight / Math.sqrt(rows));
    order.push(candidate);
  }
  order.sort((a, b) => density[b] - density[a]);
  const room = new RoomLeft(overload.room, overload.rowCount);
  const spilled: number[] = [];
  for (const candidate of order) {
    const end = spanStart[candidate + 1];
    let span = spanStart[candidate];
    while (span < end && room.firstFull(spanFrom[span], spanTo[span]) < 0) span++;
    if (span < end) spilled.push(variableOfCandidate[candidate]);
    else for (span = spanStart[candidate]; span < end; span++) room.take(spanFrom[span], spanTo[span]);
  }
  spilled.sort((a, b) => a - b);
  return solutionOf(problem, 'greedy', spilled, lightest);
}

export const greedySpiller: SpillSolver = { name: 'greedy', requires: [], solve };
