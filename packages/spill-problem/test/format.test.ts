import {
  defineProblem,
  evaluate,
  parseProblem,
  printProblem,
  ProblemError,
  toAnswer,
  toDefinition,
} from '../src/index.js';
import { forSeeds, pressures, randomFrom, randomProblem, range } from './support.js';

const valid = {
  registers: 1,
  parents: [2, 2, null],
  variables: [{ name: '__proto__', weight: 3, live: [0, 1, 2], chads: [1] }],
};
const withVariable = (change: object) => ({ ...valid, variables: [{ ...valid.variables[0], ...change }] });

test('points in any numbering are put in preorder, and reported by their own numbers', () => {
  const problem = defineProblem(valid);
  expect([...problem.parents]).toEqual([-1, 0, 0]);
  expect([...problem.chads]).toEqual([2]);
  expect(toDefinition(problem)).toEqual({ version: 1, ...valid });
  const solution = {
    status: 'infeasible',
    algorithm: 'x',
    spilled: [],
    cost: Infinity,
    lowerBound: Infinity,
    overfullPoint: 2,
  } as const;
  expect(toAnswer(problem, solution)).toMatchObject({ cost: null, lowerBound: null, overfullPoint: 1 });
});

test('export keeps every pressure, with occupied registers as variables', () => {
  forSeeds(100, (seed) => {
    const problem = { ...randomProblem(seed, { tree: true, holes: true }), variableName: () => 'occupied' };
    const copy = parseProblem(printProblem(problem));
    const spilled = range(problem.weights.length).filter((variable) => (seed >> variable) & 1);
    const added = range(copy.weights.length).slice(problem.weights.length);
    expect([...evaluate(problem, spilled).pressure]).toEqual(pressures(problem, spilled));
    expect(pressures(copy, [...spilled, ...added])).toEqual(pressures(problem, spilled));
  });
});

test('a chain of 200,000 points needs no deep recursion', () => {
  const parents = range(200_000).map((point) => (point === 199_999 ? null : point + 1));
  expect(evaluate(defineProblem({ registers: 1, parents, variables: [{ live: range(200_000) }] })).fits).toBe(true);
});

test.each([
  [
    withVariable({ weight: 0 }),
    'variables[0].weight: the weight of "__proto__" must be a positive, finite number, found 0',
  ],
  [withVariable({ weight: -1 }), 'found -1'],
  [withVariable({ weight: NaN }), 'found NaN'],
  [withVariable({ weight: Infinity }), 'found Infinity'],
  [withVariable({ weight: '3' }), 'found "3"'],
  [withVariable({ weight: 1e300 }), 'scale the weights'],
  [withVariable({ live: [0, 1] }), 'not connected: it has points 0 and 1, but not point 2'],
  [withVariable({ live: [] }), 'one point at least'],
  [withVariable({ live: [1, 1] }), 'point 1 is listed twice'],
  [withVariable({ live: [1, 3] }), 'variables[0].live[1]: expected one of the 3 points'],
  [withVariable({ live: [0] }), 'chad at point 1, where it is not live'],
  [withVariable({ wieght: 1 }), 'unknown key "wieght"'],
  [{ ...valid, variables: [...valid.variables, ...valid.variables] }, 'already the name of entry 0'],
  [{ ...valid, parents: [null, null, 0] }, 'one root'],
  [{ ...valid, parents: [1, 2, 0] }, 'no root'],
  [{ ...valid, parents: [null, 2, 1] }, 'cycle'],
  [{ ...valid, parents: [-1, 0, 1] }, 'null for the root'],
  [{ ...valid, parents: new Array(10_000_001) }, 'the limit is 10000000'],
  [{ ...valid, registers: 1.5 }, 'registers: expected a whole number'],
  [{ ...valid, version: 2 }, 'reads version 1'],
  [null, 'expected an object'],
])('bad definition %# is refused with its cause', (definition, message) => {
  expect(() => defineProblem(definition as never)).toThrow(message);
});

test.each([
  ['', 'p.json:1:1: the file is empty'],
  ['{\n "registers": 1,\n}', 'p.json:3:1: invalid JSON: expected a key'],
  ['{\n "parents": [null, 0', 'p.json:2:21: the JSON ends'],
  ['// note\n{}', 'JSON has no comments'],
  ['{"registers": 1, "registers": 2}', 'p.json:1:18: the key "registers" appears twice'],
  ['{"variables": [{"weight": NaN}]}', 'p.json:1:27: invalid JSON: expected a positive, finite number'],
  ['['.repeat(100_000), 'p.json:1:33: nested more than 32'],
  [
    '{"registers": 1, "parents": [null],\r\n "variables": [{"live": [0],\r\n  "weight": 1e999}]}',
    'p.json:3:13: variables[0].weight',
  ],
  ['{"registers": 1, "parents": [null],\n "variables": [{}]}', 'p.json:2:16: variables[0].live: expected a list'],
])('bad text %# is refused with its place', (text, message) => {
  expect(() => parseProblem(text, 'p.json')).toThrow(message);
});

test('a byte-order mark, tabs and CRLF change nothing', () => {
  const text = `\ufeff${JSON.stringify(valid, null, '\t').replaceAll('\n', '\r\n')}`;
  expect(toDefinition(parseProblem(text))).toEqual(toDefinition(defineProblem(valid)));
});

test('mutated text is read or refused with a place', () => {
  const text = JSON.stringify(valid, null, 1);
  const pieces = ['', '"', '\\', '{', ']', ',', '-', '0', '9', 'e', 'null', '[]', '\u0000', 'é'];
  forSeeds(2000, (seed) => {
    const random = randomFrom(seed);
    const at = random(text.length);
    try {
      parseProblem(text.slice(0, at) + pieces[random(pieces.length)] + text.slice(at + random(4)), 'p.json');
    } catch (error) {
      expect(error).toBeInstanceOf(ProblemError);
      expect((error as Error).message).toMatch(/^p\.json:\d+:\d+: /);
    }
  });
});
