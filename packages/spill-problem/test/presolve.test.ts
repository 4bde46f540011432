import { classify, defineProblem, presolve, toDefinition } from '../src/index.js';
import { costOf, forSeeds, optimumByEnumeration, randomProblem } from './support.js';

test.each([{}, { holes: true }, { tree: true }, { tree: true, holes: true, weights: 'equal' as const }])(
  'presolve keeps the optimum, and parts are valid and no harder: %j',
  (shape) => {
    forSeeds(200, (seed) => {
      const problem = randomProblem(seed, shape);
      const { overfullPoint, spilled, parts } = presolve(problem);
      const rest = parts.reduce((sum, part) => sum + optimumByEnumeration(part.problem), 0);
      expect(overfullPoint === undefined ? costOf(problem, spilled) + rest : Infinity).toBe(
        optimumByEnumeration(problem),
      );
      const whole = classify(problem);
      for (const part of parts) {
        expect(() => defineProblem(toDefinition(part.problem))).not.toThrow();
        const traits = classify(part.problem);
        expect(traits.holes).toBeLessThanOrEqual(whole.holes);
        expect(traits.maxlive).toBeLessThanOrEqual(whole.maxlive);
        expect(traits.basicBlock || !whole.basicBlock).toBe(true);
      }
    });
  },
);

test('clusters that share only a forced spill become parts', () => {
  const cluster = (first: number) => [
    { weight: 3, live: [first, first + 1] },
    { weight: 2, live: [first] },
    { weight: 2, live: [first + 1] },
  ];
  const through = { weight: 99, live: [0, 1, 2, 3, 4] };
  const variables = [...cluster(0), ...cluster(3), through, { live: [2], chads: [2] }];
  const { spilled, parts } = presolve(defineProblem({ registers: 1, parents: [null, 0, 1, 2, 3], variables }));
  expect(spilled).toEqual([6]);
  expect(parts.map((part) => part.variables)).toEqual([
    [0, 1, 2],
    [3, 4, 5],
  ]);
});
