import type { SpillProblem } from '@spillway/spill-problem';
import {
  fromExactCover,
  fromIndependentSet,
  fromIndependentSetWithOneHole,
  fromSetCover,
} from '@spillway/spill-reductions';

/** `count` different lists, each of `size` different numbers below `limit`. The same on every run. */
function randomSubsets(count: number, size: number, limit: number): number[][] {
  let state = 2007;
  const subsets = new Map<string, number[]>();
  while (subsets.size < count) {
    const members = new Set<number>();
    while (members.size < size) members.add((state = (state * 48271) % 2147483647) % limit);
    const subset = [...members].sort((a, b) => a - b);
    subsets.set(subset.join(), subset);
  }
  return [...subsets.values()];
}

export function hardProblems(): { source: string; problem: SpillProblem }[] {
  const graph = { vertices: 60, edges: randomSubsets(180, 2, 60).map(([one, other]) => [one, other] as const) };
  const reductions = {
    'Theorem 6: 120 triples of 45 elements': fromExactCover({ elements: 45, sets: randomSubsets(120, 3, 45) }),
    'Theorem 9: 80 sets of 10 among 100 elements': fromSetCover(
      { elements: 100, sets: randomSubsets(80, 10, 100) },
      15,
    ),
    'Theorem 10: 23 of 60 vertices, 180 edges': fromIndependentSet(graph, 23),
    'Theorem 11: the same graph': fromIndependentSetWithOneHole(graph, 23),
  };
  return Object.entries(reductions).map(([source, { problem }]) => ({ source, problem }));
}
