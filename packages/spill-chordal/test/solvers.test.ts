import { defineProblem } from '@spillway/spill-problem';
import {
  expectEqualToEnumeration,
  expectSoundHeuristic,
  forSeeds,
  optimumByEnumeration,
  randomProblem,
  range,
  refusal,
} from '../../spill-problem/test/support.js';
import { fewRegistersDp, incrementalSteps, layered, treeFurthestFirst } from '../src/index.js';

test.each(['whole', 'wide'] as const)('few-registers-dp equals enumeration with %s weights', (weights) =>
  expectEqualToEnumeration(fewRegistersDp, { tree: true, weights }),
);

test('few-registers-dp takes hundreds of live variables if registers are few, and refuses many at once', () => {
  const variables = range(300).map((index) => ({ weight: 1 + index, live: [0, 1] }));
  const problem = defineProblem({ registers: 2, parents: [null, 0], variables });
  expect(fewRegistersDp.solve(problem, { presolve: false }).spilled).toEqual(range(298));
  expect(() => fewRegistersDp.solve({ ...problem, registers: 150 }, { presolve: false })).toThrow(
    refusal('budget', 'steps'),
  );
});

describe.each([treeFurthestFirst, layered, incrementalSteps])('$name', (solver) => {
  test('gives a minimal set that fits, and a true bound', () => expectSoundHeuristic(solver, { tree: true }));

  test('refuses holes', () => {
    const problem = defineProblem({ registers: 1, parents: [null], variables: [{ live: [0], chads: [0] }] });
    expect(() => solver.solve(problem)).toThrow(refusal('no-holes', 'without holes'));
  });
});

test('each heuristic is optimal on the case that it generalises', () => {
  forSeeds(100, (seed) => {
    const tree = randomProblem(seed, { tree: true });
    const oneRegister = { ...tree, registers: 1, occupied: tree.occupied.map(() => 0) };
    expect(layered.solve(oneRegister).cost).toBe(optimumByEnumeration(oneRegister));
    const unweighted = randomProblem(seed, { weights: 'equal' });
    expect(treeFurthestFirst.solve(unweighted).cost).toBe(optimumByEnumeration(unweighted));
    const oneStep = randomProblem(seed, { incremental: true });
    expect(incrementalSteps.solve(oneStep).cost).toBe(optimumByEnumeration(oneStep));
  });
});
