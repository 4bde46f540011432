import { evaluate, findOverload, methodOf } from '@spillway/spill-problem';
import {
  expectSoundHeuristic,
  fits,
  forSeeds,
  optimumByEnumeration,
  randomFrom,
  randomProblem,
} from '../../spill-problem/test/support.js';
import { greedySpiller } from '../src/index.js';

describe.each([{}, { weights: 'wide' as const }, { widths: [1, 2, 4] }, { widths: [2] }])('with %j', (more) => {
  const shape = { tree: true, holes: true, ...more };

  test('the set is minimal and fits', () => expectSoundHeuristic(greedySpiller, shape));

  // A solution's bound is capped at its cost, which would hide a wrong one whenever the set is optimal.
  test('the bound, as the method gives it, is true and of use', () => {
    const shares = [];
    forSeeds(200, (seed) => {
      const problem = randomProblem(seed, shape);
      const overload = findOverload(problem);
      if (overload.rowCount === 0 || overload.overfullPoint >= 0) return;
      shares.push(methodOf(greedySpiller).choose(overload, problem, {}).bound / optimumByEnumeration(problem));
    });
    expect(Math.max(...shares)).toBeLessThanOrEqual(1 + 1e-9);
    expect(shares.reduce((sum, share) => sum + share) / shares.length).toBeGreaterThan(0.7);
  });
});

test.each([undefined, [1, 2, 4]])('greedy gives a minimal set that fits on long live ranges of widths %j', (widths) => {
  forSeeds(15, (seed) => {
    const problem = randomProblem(seed, { tree: true, holes: true, points: 500, variables: 60, widths });
    const { status, spilled } = greedySpiller.solve(problem);
    expect(fits(problem, spilled)).toBe(status !== 'infeasible');
    expect(
      spilled.filter(
        (variable) =>
          evaluate(
            problem,
            spilled.filter((other) => other !== variable),
          ).fits,
      ),
    ).toEqual([]);
  });
});

test('greedy takes a million points with thousands of variables live at once', () => {
  const [points, count, length] = [1_000_000, 99_000, 10_000 * 5];
  const random = randomFrom(3);
  const column = (size: number, item: (index: number) => number) => new Int32Array(size).map((_, index) => item(index));
  const runFrom = column(count, (variable) => variable * 9);
  const problem = {
    registers: 2000,
    parents: column(points, (point) => point - 1),
    occupied: new Int32Array(points),
    weights: new Float64Array(count).map(() => 1 + random(1000)),
    runStart: column(count + 1, (variable) => variable),
    runFrom,
    runTo: runFrom.map((from) => from + length),
    chadStart: column(count + 1, (variable) => variable),
    chads: runFrom.map((from) => from + 777),
  };
  const solution = greedySpiller.solve(problem);
  expect(evaluate(problem, solution.spilled).maxPressure).toBe(2000);
});
