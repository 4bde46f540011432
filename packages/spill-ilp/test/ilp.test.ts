import { defineProblem, evaluate } from '@spillway/spill-problem';
import createHighs from 'highs';
import {
  expectEqualToEnumeration,
  forSeeds,
  optimumByEnumeration,
  randomFrom,
  randomProblem,
  range,
} from '../../spill-problem/test/support.js';
import { HighsNotLoadedError, ilp, loadHighs, toLpFile } from '../src/index.js';

/** Set cover with a weak relaxation: each point can be relieved by four of the variables. */
function hardCover(sets: number, elements: number) {
  const random = randomFrom(5);
  const live = range(elements);
  const relievers = live.map(() => range(4).map(() => random(sets)));
  const variables = range(sets).map((set) => ({
    live,
    chads: live.filter((point) => !relievers[point].includes(set)),
  }));
  return defineProblem({ registers: sets - 1, parents: live.map((point) => (point ? point - 1 : null)), variables });
}

test('before HiGHS is loaded, a problem that needs it says so', () => {
  expect(() => ilp.solve(hardCover(20, 60))).toThrow(HighsNotLoadedError);
});

describe('with HiGHS', () => {
  beforeAll(loadHighs);

  test.each(['equal', 'whole', 'wide'] as const)('ilp equals enumeration with %s weights', (weights) =>
    expectEqualToEnumeration(ilp, { tree: true, holes: true, weights }),
  );

  test.each([[[1, 2]], [[1, 2, 4]], [[2, 4]], [[2]]])('ilp equals enumeration with widths %j', (widths) =>
    expectEqualToEnumeration(ilp, { tree: true, holes: true, widths }),
  );

  test('when the budget ends, the answer fits, has a bound, and is the same each time', () => {
    const problem = hardCover(100, 500);
    const solution = ilp.solve(problem, { effort: 0.005 });
    expect(solution.status).toBe('feasible');
    expect(evaluate(problem, solution.spilled).fits).toBe(true);
    expect(solution.lowerBound).toBeGreaterThan(20);
    expect(solution.lowerBound).toBeLessThan(solution.cost);
    expect(ilp.solve(problem, { effort: 0.005 })).toEqual(solution);
  }, 60_000);

  test('with no time, the answer is the warm start', () => {
    const problem = hardCover(100, 500);
    const solution = ilp.solve(problem, { seconds: 0 });
    expect(solution.status).toBe('feasible');
    expect(evaluate(problem, solution.spilled).fits).toBe(true);
  });
});

test('an LP file has the optimum of its problem, whatever the names', async () => {
  const highs = await createHighs();
  const names = ['End', 'a\nSubject To\n x0 >= 1', 'x1 + x2', 'größe\u2028', '\\', '__proto__', 'n'.repeat(999)];
  forSeeds(80, (seed) => {
    const problem = {
      ...randomProblem(seed, { tree: true, holes: true, widths: seed & 2 ? [1, 2, 4] : undefined }),
      variableName: (index: number) => names[index % names.length],
    };
    const text = toLpFile(problem);
    expect(text).toMatch(/^([ -~]{1,255}\n)+$/);
    const result = highs.solve(text, { output_flag: false });
    expect(result.Status === 'Infeasible' ? Infinity : Math.round(result.ObjectiveValue)).toBe(
      optimumByEnumeration(problem),
    );
  });
});
