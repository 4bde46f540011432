import { defineProblem } from '@spillway/spill-problem';
import { expectEqualToEnumeration, expectSoundHeuristic, range, refusal } from '../../spill-problem/test/support.js';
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
