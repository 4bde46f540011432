import { randomFunction, randomTarget } from '@spillway/testing';
import { remarkOnSpills, summarizeFunction } from '../src/index.js';
import { allocatedState, parse, rv32e } from './support.js';

const detailOf = (state, source) => JSON.parse(summarizeFunction(state, { source }).detail);
const total = (items) => items.reduce((sum, { cost }) => sum + cost, 0);

test('a value that holds one variable and then another has each name in its place', () => {
  const fn = parse(`function f {
entry:
  %a:gpr = load
  store %a
  %a = load
  store %a
  %a = load
  store %a
}`);
  const variables = [
    { name: 'first', value: 0, after: 0 },
    { name: 'second', value: 0, after: 2 },
  ];
  const { rows, source } = detailOf(allocatedState(fn, rv32e), { variables });
  const names = rows.slice(1).map(([, , , , [value]]) => source.variables[value] ?? '');
  expect(names).toEqual(['first', 'first', 'second', 'second', '', '']);
});

test('the lines of random functions add up at the call that they were inlined into, and their spills get remarks', () => {
  let spilling = 0;
  for (let seed = 0; seed < 20; seed++) {
    const target = randomTarget(seed);
    const fn = randomFunction(target, seed);
    const source = {
      variables: Array.from({ length: fn.valueCount }, (_, value) => ({ name: `n${value}`, value })),
      lineOf: (instruction) => ({ file: 'inner', line: instruction + 1, inlinedAt: { file: 'outer', line: 7 } }),
    };
    const state = allocatedState(fn, target);
    const {
      source: {
        lines: [call, ...inner],
      },
      spills,
    } = detailOf(state, source);
    if (total(spills) === 0) continue;
    spilling++;
    expect(call.cost / total(inner)).toBeCloseTo(1, 2);
    const remarks = remarkOnSpills(state, source);
    expect(remarks.length > 0).toBe(spills.some(({ isConstant, cost }) => !isConstant && cost > 0));
    for (const { parts } of remarks) expect(parts.map(([key]) => key)).toContain('Variable');
  }
  expect(spilling).toBeGreaterThan(5);
});
