import { defineSolver, Fate, findOverload, type Overload } from '../src/index.js';
import { expectHonest, forSeeds, optimumByEnumeration, randomProblem, range } from './support.js';

const problems = range(40).map((seed) => randomProblem(seed, { tree: true, holes: true }));
const asText = (overload: Overload) => JSON.stringify(overload);

test('an overload does not change when another is found', () => {
  const expected = problems.map((problem) => asText(findOverload(problem)));
  expect(problems.map(findOverload).map(asText)).toEqual(expected);
});

test.each([undefined, 'parts', 'rows'] as const)(
  'a method becomes a solver, and may keep its overloads: %s',
  (presolve) => {
    const kept: [Overload, string][] = [];
    const solver = defineSolver({
      name: 'everything',
      requires: [],
      presolve,
      choose(overload) {
        kept.push([overload, asText(overload)]);
        return { fates: new Int32Array(overload.candidateCount).fill(Fate.Spilled), bound: 0 };
      },
    });
    forSeeds(60, (seed) => {
      const problem = randomProblem(seed, { tree: true, holes: true });
      expectHonest(problem, solver.solve(problem), optimumByEnumeration(problem));
    });
    expect(kept.length).toBeGreaterThan(5);
    for (const [overload, text] of kept) expect(asText(overload)).toBe(text);
  },
);
