import { forSeeds, livePoints, randomFrom, range } from '../../spill-problem/test/support.js';
import { chordalProblem, fewRegistersDp, NotChordalError } from '../src/index.js';

test('any graph gives either a tree model of itself or a chordless cycle', () => {
  const outcomes = { chordal: 0, cycle: 0 };
  forSeeds(1000, (seed) => {
    const random = randomFrom(seed);
    const names = range(random(11)).map(String);
    const density = 1 + random(9);
    const pairs = names.flatMap((one, index) => names.slice(0, index).map((other) => [one, other] as const));
    const edges = pairs.filter(() => random(10) < density);
    const adjacent = (a: string, b: string) => edges.some((edge) => edge.includes(a) && edge.includes(b));
    try {
      const problem = chordalProblem({ vertices: names.map((name) => ({ name })), edges }, 2);
      const meet = (a: string, b: string) =>
        livePoints(problem, +a).some((point) => livePoints(problem, +b).includes(point));
      expect(pairs.filter(([a, b]) => meet(a, b))).toEqual(edges);
      outcomes.chordal++;
    } catch (error) {
      if (!(error instanceof NotChordalError)) throw error;
      const { cycle } = error;
      expect(new Set(cycle).size).toBeGreaterThanOrEqual(4);
      for (const later of cycle.keys()) {
        const links = range(later).filter((earlier) => adjacent(cycle[earlier], cycle[later]));
        expect(links).toEqual(later === 0 ? [] : later === cycle.length - 1 ? [0, later - 1] : [later - 1]);
      }
      outcomes.cycle++;
    }
  });
  expect(Math.min(outcomes.chordal, outcomes.cycle)).toBeGreaterThan(200);
});

test('a triangle loses its lightest vertex', () => {
  const vertices = [
    { name: 'a', weight: 3 },
    { name: '__proto__', weight: 2 },
    { name: 'c', weight: 4 },
  ];
  const edges = [
    ['a', '__proto__'],
    ['__proto__', 'c'],
    ['c', 'a'],
    ['a', 'c'],
  ] as const;
  expect(fewRegistersDp.solve(chordalProblem({ vertices, edges }, 2)).spilled).toEqual([1]);
  expect(() => chordalProblem({ vertices, edges: [['a', 'z']] }, 2)).toThrow('edges[0][1]: there is no vertex "z"');
  expect(() => chordalProblem({ vertices, edges: [['a', 'a']] }, 2)).toThrow('to itself');
});
