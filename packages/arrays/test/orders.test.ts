import fc from 'fast-check';
import { localizeOrder, risingOrder } from '../src/index.js';

test('keys come out rising, and equal ones by index, however many there are', () => {
  const keys = fc.array(
    fc.nat(500).map((number) => number ** 3 / 64),
    { maxLength: 400, size: 'max' },
  );
  fc.assert(
    fc.property(keys, (given) => {
      const expected = [...given.keys()].sort((a, b) => given[a] - given[b]);
      expect([...risingOrder(Float64Array.from(given), given.length)]).toEqual(expected);
    }),
    { seed: 1 },
  );
});

test.each([1, 2])('a local order keeps the order at every position, with one item in %d taking part', (stride) => {
  const count = 40_000;
  let state = 1;
  const random = (limit: number) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % limit;
  const spanFrom = Int32Array.from({ length: count }, (_, item) => item);
  const spanTo = spanFrom.map((from) => Math.min(from + 1 + random(random(2000) === 0 ? 5000 : 8), count));
  const spans = { spanStart: Int32Array.from({ length: count + 1 }, (_, item) => item), spanFrom, spanTo };
  const priority = spanFrom.map(() => random(1 << 20));
  const given = spanFrom.filter((item) => item % stride === 0).sort((a, b) => priority[a] - priority[b]);
  const local = given.slice();
  localizeOrder(local, spans, count, count);

  const visitsOf = (order: Int32Array) => {
    const visits = new Array(count).fill('');
    for (const item of order) for (let at = spanFrom[item]; at < spanTo[item]; at++) visits[at] += ` ${item}`;
    return visits;
  };
  const travel = (order: Int32Array) =>
    order.reduce((sum, item, rank) => sum + Math.abs(item - (order[rank - 1] ?? 0)), 0);
  expect(visitsOf(local)).toEqual(visitsOf(given));
  expect(travel(local)).toBeLessThan(travel(given) / 10);
});
