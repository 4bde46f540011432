import { defineProblem, evaluate } from '@spillway/spill-problem';
import { expectEqualToEnumeration, randomFrom, range, refusal } from '../../spill-problem/test/support.js';
import { furthestFirst, incrementalDp, intervalFlow, intervalProblem } from '../src/index.js';

test('furthest-first equals enumeration', () => expectEqualToEnumeration(furthestFirst, { weights: 'equal' }));

describe.each(['whole', 'wide'] as const)('with %s weights', (weights) => {
  test('interval-flow equals enumeration', () => expectEqualToEnumeration(intervalFlow, { weights }));
  test('incremental-dp equals enumeration', () =>
    expectEqualToEnumeration(incrementalDp, { weights, incremental: true }));
});

test('optimal single steps can miss the optimum', () => {
  const intervals = [
    { start: 0, end: 2, weight: 3 },
    { start: 1, end: 3, weight: 3 },
    { start: 0, end: 1, weight: 2 },
    { start: 1, end: 2, weight: 2 },
    { start: 2, end: 3, weight: 2 },
  ];
  // Only the middle is at Ω = 3, so the one best first step is the short interval there. The optimum keeps it.
  const first = incrementalDp.solve(intervalProblem(intervals, 2));
  expect(first.spilled).toEqual([3]);
  const second = incrementalDp.solve(intervalProblem(intervals.toSpliced(3, 1), 1));
  expect(first.cost + second.cost).toBe(7);
  expect(intervalFlow.solve(intervalProblem(intervals, 1))).toMatchObject({ cost: 6, spilled: [0, 1] });
});

test('the two exact methods agree on 20,000 intervals under a varying capacity', () => {
  const random = randomFrom(1);
  const intervals = range(20_000).map((start) => ({ start, end: start + 1 + random(60) }));
  const free = intervalProblem(intervals, 12);
  const problem = { ...free, occupied: free.occupied.map(() => (random(30) === 0 ? 10 : 0)) };
  const byFlow = intervalFlow.solve(problem);
  expect(evaluate(problem, byFlow.spilled).fits).toBe(true);
  expect(byFlow.cost).toBe(furthestFirst.solve(problem).cost);
});

test('a problem outside a theorem is refused by its condition', () => {
  const block = { registers: 0, parents: [null, 0, 1] };
  const weighted = defineProblem({ ...block, variables: [{ live: [0], weight: 2 }, { live: [0] }] });
  const punched = defineProblem({ ...block, variables: [{ name: 'a', live: [0, 1], chads: [1] }] });
  const tree = defineProblem({ registers: 0, parents: [1, null, 1], variables: [] });
  expect(() => furthestFirst.solve(weighted)).toThrow(refusal('unweighted', '"v0" weighs 2'));
  expect(() => incrementalDp.solve(weighted)).toThrow(refusal('incremental', 'Ω is 2 and r is 0'));
  expect(() => intervalFlow.solve(punched)).toThrow(refusal('no-holes', '"a" has a chad at point 1'));
  expect(() => intervalFlow.solve(tree)).toThrow(refusal('basic-block', 'branches at point 1'));
});

test('intervals are half-open, at any coordinates', () => {
  const intervals = [
    { start: -0.5, end: 1e12 },
    { start: 1e12, end: 2e12 },
    { start: 7, end: 8, weight: 5 },
  ];
  expect(intervalFlow.solve(intervalProblem(intervals, 1)).spilled).toEqual([0]);
  expect(intervalFlow.solve(intervalProblem([], 0))).toMatchObject({ status: 'optimal', cost: 0 });
  expect(() => intervalProblem([{ start: 2, end: 2 }], 1)).toThrow('intervals[0]: end (2) must be greater');
  expect(() => intervalProblem([{ start: 0, end: NaN }], 1)).toThrow('intervals[0].end');
  expect(() => intervalProblem([{ start: 0, end: 1, weight: 0 }], 1)).toThrow('intervals[0].weight');
});
