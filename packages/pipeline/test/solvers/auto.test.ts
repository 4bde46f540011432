import { defineProblem } from '@spillway/spill-problem';
import { intervalProblem } from '@spillway/spill-interval';
import { fromIndependentSet } from '@spillway/spill-reductions';
import {
  expectEqualToEnumeration,
  expectHonest,
  forSeeds,
  randomFrom,
  randomProblem,
  range,
  refusal,
} from '../../../spill-problem/test/support.js';
import { strategyOf } from '../../src/presets.js';
import { findSolver, loadSolvers, solverNames } from '../../src/solvers/index.js';

const auto = findSolver('auto')!;

test('solvers are found by their names only', () => {
  expect(solverNames.map((name) => findSolver(name)?.name)).toEqual([...new Set(solverNames)]);
  expect(findSolver('__proto__')).toBeUndefined();
});

test('intervals need no HiGHS, and a hard problem says how to load it', () => {
  const random = randomFrom(1);
  const intervals = range(500).map((start) => ({ start, end: start + 1 + random(40), weight: 1 + random(9) }));
  expect(auto.solve(intervalProblem(intervals, 8))).toMatchObject({
    status: 'optimal',
    methods: [{ algorithm: 'interval-flow' }],
  });
  const edges = range(41).flatMap((vertex) => [1, 5].map((step) => [vertex, (vertex + step) % 41] as const));
  expect(() => auto.solve(fromIndependentSet({ vertices: 41, edges }, 19).problem)).toThrow('loadSolvers()');
});

test.each(solverNames)('%s takes widths, or refuses them by name', (name) => {
  const variables = [{ live: [0] }, { name: 'pair', width: 2 as const, live: [0] }];
  const solve = () => findSolver(name)!.solve(defineProblem({ registers: 1, parents: [null], variables }));
  if (['auto', 'ilp', 'greedy'].includes(name)) expect(solve().spilled).toEqual([1]);
  else expect(solve).toThrow(refusal('one-unit', `${name} needs variables of one unit each`));
});

test('a spiller may be given by its name', () => {
  const [layered, greedy] = ['layered', 'greedy'].map(findSolver);
  expect(strategyOf({ spiller: 'layered' }).solvers).toEqual([layered]);
  expect(strategyOf({ spiller: [layered!, 'greedy'] }).solvers).toEqual([layered, greedy]);
  expect(() => strategyOf({ spiller: 'best' })).toThrow('unknown spiller "best"; the spillers are auto');
  for (const spiller of [null, {}, 3]) expect(() => strategyOf({ spiller } as never)).toThrow('a spiller is a name');
});

describe('with HiGHS', () => {
  beforeAll(loadSolvers);

  test.each([
    {},
    { holes: true },
    { tree: true },
    { tree: true, holes: true, weights: 'wide' as const },
    { widths: [2] },
    { tree: true, holes: true, widths: [1, 2, 4] },
  ])('auto equals enumeration: %j', (shape) => expectEqualToEnumeration(auto, shape, 100));

  test('beyond enumeration, every solver is held to the integer program without presolve', () => {
    forSeeds(60, (seed) => {
      const widths = seed % 7 < 2 ? [1, 1, 2, 4] : undefined;
      const problem = randomProblem(seed, {
        tree: seed % 3 > 0,
        holes: seed % 5 > 0,
        points: 60,
        variables: 40,
        widths,
      });
      const optimum = findSolver('ilp')!.solve(problem, { presolve: false }).cost;
      for (const name of solverNames) {
        try {
          expectHonest(
            problem,
            findSolver(name)!.solve(problem, { effort: name.endsWith('-dp') ? 0.001 : 1 }),
            optimum,
          );
        } catch (error) {
          if ((error as Error).name !== 'SolverRefusal') throw error;
        }
      }
      expect(auto.solve(problem).cost).toBe(optimum);
    });
  }, 60_000);
});
