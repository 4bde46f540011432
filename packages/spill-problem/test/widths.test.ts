import { classify, defineProblem, evaluate, parseProblem, presolve, printProblem } from '../src/index.js';
import {
  costOf,
  fits,
  forSeeds,
  optimumByEnumeration,
  randomFrom,
  randomProblem,
  range,
  subsetsOf,
  unitsLost,
} from './support.js';

const SHAPE = { tree: true, holes: true, widths: [1, 2, 4] };

function canPack(free: number[], [width, ...others]: number[]): boolean {
  if (width === undefined) return true;
  return free.some((first) => {
    const rest = free.filter((unit) => unit < first || unit >= first + width);
    return first % width === 0 && rest.length === free.length - width && canPack(rest, others);
  });
}

test('what fits the room of each width is what can be packed around the taken units', () => {
  forSeeds(500, (seed) => {
    const random = randomFrom(seed);
    const registers = 4 + random(9);
    const taken = range(random(5)).map(() => random(registers));
    const widths = range(1 + random(4)).map(() => (1 << random(3)) as 1 | 2 | 4);
    const problem = defineProblem({
      registers,
      parents: [null],
      occupiedFor: { 2: [unitsLost(registers, taken, 2)], 4: [unitsLost(registers, taken, 4)] },
      variables: [...widths.map((width) => ({ width, live: [0] })), ...[...new Set(taken)].map(() => ({ live: [0] }))],
    });
    const free = range(registers).filter((unit) => !taken.includes(unit));
    expect(evaluate(problem).fits).toBe(canPack(free, widths));
  });
});

test('evaluation follows the definition, and a problem keeps its meaning in a file', () => {
  forSeeds(100, (seed) => {
    const problem = randomProblem(seed, { ...SHAPE, variables: 6 });
    const read = parseProblem(printProblem(problem));
    for (const spilled of subsetsOf(problem.weights.length)) {
      const expected = fits(problem, spilled);
      expect([evaluate(problem, spilled).fits, evaluate(read, spilled).fits]).toEqual([expected, expected]);
    }
  });
});

test.each([[[1, 2, 4]], [[1, 2]], [[2, 4]]])(
  'presolve keeps the optimum with widths %j, in parts that are problems',
  (widths) => {
    forSeeds(200, (seed) => {
      const problem = randomProblem(seed, { ...SHAPE, widths });
      const { overfullPoint, spilled, parts } = presolve(problem);
      for (const part of parts) expect(() => parseProblem(printProblem(part.problem))).not.toThrow();
      const rest = parts.map((part) => optimumByEnumeration(part.problem));
      const total = rest.reduce((sum, cost) => sum + cost, costOf(problem, spilled));
      expect(overfullPoint === undefined ? total : Infinity).toBe(optimumByEnumeration(problem));
    });
  },
);

test('a part of one width has none', () => {
  const parts = range(100).flatMap((seed) => presolve(randomProblem(seed, { ...SHAPE, widths: [2] })).parts);
  expect(parts.length).toBeGreaterThan(5);
  expect(parts.filter(({ problem }) => problem.widths)).toEqual([]);
});

test('widths are in neither table', () => {
  const cellOf = (parents) =>
    classify(defineProblem({ registers: 0, parents, variables: [{ width: 2, live: [0] }] })).cell;
  expect(cellOf([null])).toMatchObject({ table: undefined, row: 'widths', complexity: 'open' });
  expect(cellOf([null, 0, 0])).toMatchObject({ row: 'widths', complexity: 'NP-complete', theorem: 3 });
});

test.each([
  ['"variables": [{ "live": [0], "width": 3 }]', /1:\d+: variables\[0\].width: .*1, 2 or 4, found 3/],
  ['"variables": [], "occupiedFor": { "3": [0] }', /occupiedFor: unknown key "3"/],
  ['"variables": [], "occupiedFor": { "2": [0, 0] }', /occupiedFor.2: expected a number for each of the 1 points/],
  ['"variables": [], "occupiedFor": { "2": [-1] }', /occupiedFor.2\[0\]: expected a whole number/],
])('%s is refused', (text, message) => {
  expect(() => parseProblem(`{ "registers": 2, "parents": [null], ${text} }`)).toThrow(message);
});
