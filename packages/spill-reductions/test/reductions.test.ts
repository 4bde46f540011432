import { greedySpiller } from '@spillway/spill-holes';
import { ilp, loadHighs } from '@spillway/spill-ilp';
import { classify } from '@spillway/spill-problem';
import { forSeeds, randomFrom, range, subsetsOf } from '../../spill-problem/test/support.js';
import {
  fromExactCover,
  fromIndependentSet,
  fromIndependentSetWithOneHole,
  fromSetCover,
  type Graph,
  type Reduction,
} from '../src/index.js';

beforeAll(loadHighs);

type Case = { reduction: Reduction; choices: number; isWitness: (chosen: number[]) => boolean };

/** The spill problem must say yes, with a witness, exactly when enumeration finds one; and both answers must occur. */
function expectSameAnswers(generate: (random: (below: number) => number) => Case) {
  const answers = new Set<boolean>();
  forSeeds(80, (seed) => {
    const { reduction, choices, isWitness } = generate(randomFrom(seed));
    const witness = reduction.mapBack(ilp.solve(reduction.problem));
    expect(witness !== undefined).toBe(subsetsOf(choices).some(isWitness));
    if (witness) expect(isWitness(witness)).toBe(true);
    answers.add(witness !== undefined);
  });
  expect(answers.size).toBe(2);
}

test('Theorem 6 decides Exact Cover by 3-Sets', () =>
  expectSameAnswers((random) => {
    const elements = 3 * (1 + random(3));
    const sets = range(1 + random(9)).map(() => {
      const left = range(elements);
      return range(3).map(() => left.splice(random(left.length), 1)[0]);
    });
    const reduction = fromExactCover({ elements, sets });
    expect(classify(reduction.problem).cell.theorem).toBe(6);
    const isWitness = (chosen: number[]) =>
      chosen.length * 3 === elements && new Set(chosen.flatMap((set) => sets[set])).size === elements;
    return { reduction, choices: sets.length, isWitness };
  }));

test('Theorem 9 decides Minimum Cover', () =>
  expectSameAnswers((random) => {
    const [elements, size] = [1 + random(8), 1 + random(4)];
    const sets = range(1 + random(8)).map(() => range(elements).filter(() => random(5) < 2));
    const isWitness = (chosen: number[]) =>
      chosen.length <= size && new Set(chosen.flatMap((set) => sets[set])).size === elements;
    return { reduction: fromSetCover({ elements, sets }, size), choices: sets.length, isWitness };
  }));

test.each([
  ['Theorem 10', 2, fromIndependentSet],
  ['Theorem 11', 1, fromIndependentSetWithOneHole],
  [
    'Theorem 11 with f variables',
    1,
    (graph: Graph, size: number) => fromIndependentSetWithOneHole(graph, size, { fVariables: true }),
  ],
])('%s decides Independent Set with h = %d', (_, holes, reduce) =>
  expectSameAnswers((random) => {
    const [vertices, density] = [1 + random(7), random(7)];
    const size = 1 + random(vertices);
    const edges = range(vertices)
      .flatMap((one) => range(one).map((other) => [one, other] as const))
      .filter(() => random(8) < density);
    const reduction = reduce({ vertices, edges }, size);
    expect(classify(reduction.problem)).toMatchObject({ basicBlock: true, holes: edges.length > 0 ? holes : 0 });
    const isWitness = (chosen: number[]) =>
      chosen.length >= size && !edges.some((edge) => edge.every((end) => chosen.includes(end)));
    return { reduction, choices: vertices, isWitness };
  }),
);

test('with isolated vertices one spill fewer is enough, and the set is completed', () => {
  const reduction = fromIndependentSet({ vertices: 4, edges: [[0, 1]] }, 3);
  const solution = ilp.solve(reduction.problem);
  expect(solution.cost).toBe(2);
  expect(reduction.mapBack(solution)).toEqual([0, 2, 3]);
});

test('a solution that proves nothing is not taken for a no', () => {
  const reduction = fromSetCover({ elements: 2, sets: [[0], [1]] }, 1);
  const unproven = { ...greedySpiller.solve(reduction.problem), status: 'feasible', lowerBound: 1 } as const;
  expect(() => reduction.mapBack(unproven)).toThrow('does not decide');
});

test('a bad source problem is refused with its place', () => {
  expect(() => fromExactCover({ elements: 3, sets: [[0, 1]] })).toThrow('sets[0]: expected 3 members');
  expect(() => fromExactCover({ elements: 4, sets: [[0, 1, 2]] })).toThrow('multiple of 3');
  expect(() => fromSetCover({ elements: 2, sets: [[0, 2]] }, 1)).toThrow('sets[0][1]');
  expect(() => fromIndependentSet({ vertices: 2, edges: [[1, 1]] }, 1)).toThrow('same member twice');
  expect(() => fromIndependentSet({ vertices: 2, edges: [] }, 3)).toThrow('size: expected a whole number from 1 to 2');
  expect(() => fromSetCover({ elements: 1e7, sets: [[], []] }, 1)).toThrow('the limit is');
});
