import { defineProblem, evaluate } from '@spillway/spill-problem';
import {
  expectEqualToEnumeration,
  expectSoundHeuristic,
  fits,
  forSeeds,
  randomFrom,
  randomProblem,
  range,
  refusal,
} from '../../spill-problem/test/support.js';
import {
  fewRegistersDpWithHoles,
  greedySpiller,
  incrementalStepsWithHoles,
  layeredWithHoles,
  manyRegistersDp,
  punchedRange,
  simultaneousHoles,
  treeFurthestFirstWithHoles,
} from '../src/index.js';

describe.each(['whole', 'wide'] as const)('with %s weights', (weights) => {
  test('few-registers-dp equals enumeration', () =>
    expectEqualToEnumeration(fewRegistersDpWithHoles, { tree: true, holes: true, weights }));
  test('many-registers-dp equals enumeration', () =>
    expectEqualToEnumeration(manyRegistersDp, { holes: true, weights }));
  test.each([greedySpiller, treeFurthestFirstWithHoles, layeredWithHoles, incrementalStepsWithHoles])(
    '$name gives a minimal set that fits, and a true bound',
    (solver) => expectSoundHeuristic(solver, { tree: true, holes: true, weights }),
  );
});

test('many-registers-dp equals enumeration where its bound on the states bites', () =>
  expectEqualToEnumeration(manyRegistersDp, { incremental: true }));

test('many-registers-dp takes 40 registers, where few-registers-dp is over budget', () => {
  const variables = range(41).map((index) => ({ weight: 1 + index, live: [0, 1], chads: index < 2 ? [index] : [] }));
  const problem = defineProblem({ registers: 40, parents: [null, 0], variables });
  expect(manyRegistersDp.solve(problem, { presolve: false }).cost).toBe(3);
  expect(fewRegistersDpWithHoles.estimateWork(problem)).toBe(Infinity);
  const tree = defineProblem({ registers: 1, parents: [null, 0, 0], variables: [] });
  expect(() => manyRegistersDp.solve(tree)).toThrow(refusal('basic-block', 'branches'));
});

test('greedy gives a minimal set that fits on long live ranges', () => {
  forSeeds(15, (seed) => {
    const problem = randomProblem(seed, { tree: true, holes: true, points: 500, variables: 60 });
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

test('a punched range is the live range without its chads', () => {
  const variables = [
    { live: [0, 1, 2, 4], chads: [1] },
    { live: [1, 2], chads: [1, 2] },
  ];
  const problem = defineProblem({ registers: 2, parents: [null, 0, 1, 2, 0], variables });
  expect(punchedRange(problem, 0)).toEqual([
    { from: 0, to: 1 },
    { from: 2, to: 3 },
    { from: 4, to: 5 },
  ]);
  expect(punchedRange(problem, 1)).toEqual([]);
  expect(simultaneousHoles(problem)).toBe(2);
});
