import fc from 'fast-check';
import { MinCut } from '../src/placement/min-cut.js';

const NODES = 7;
const node = fc.nat(NODES - 1);
const arcs = fc.array(
  fc.record({ from: node, to: node, capacity: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constant(Infinity)) }),
  { maxLength: 16 },
);
const prices = fc.record({
  gains: fc.array(fc.integer({ min: -9, max: 9 }), { minLength: NODES, maxLength: NODES }),
  barred: fc.subarray([0, 1, 2]),
});

test('the cut is the smallest of the cheapest, also when prices and bars change between calls', () => {
  fc.assert(
    fc.property(arcs, fc.array(prices, { minLength: 1, maxLength: 4 }), (list, rounds) => {
      const cut = new MinCut(new Float64Array(NODES), {
        count: list.length,
        from: Int32Array.from(list, ({ from }) => from),
        to: Int32Array.from(list, ({ to }) => to),
        capacity: Float64Array.from(list, ({ capacity }) => capacity),
      });
      rounds.forEach(({ gains, barred }, round) => {
        gains.forEach((gain, at) => {
          cut.excess[at] += gain - (rounds[round - 1]?.gains[at] ?? 0);
          cut.barred[at] = barred.includes(at) ? 1 : 0;
        });
        cut.solve(0, NODES);
        const costs = Array.from({ length: 1 << NODES }, (_, inside) => {
          const has = (at: number) => (inside >> at) & 1;
          if (barred.some(has)) return Infinity;
          const crossing = list.reduce((sum, { from, to, capacity }) => sum + (has(from) > has(to) ? capacity : 0), 0);
          return gains.reduce((sum, gain, at) => sum - gain * has(at), crossing);
        });
        expect(cut.inside.reduce((set, inside, at) => set | (inside << at), 0)).toBe(costs.indexOf(Math.min(...costs)));
      });
    }),
    { seed: 1, numRuns: 400 },
  );
});
