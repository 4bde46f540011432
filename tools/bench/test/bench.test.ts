import { allocate } from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';
import { shapes } from '../src/growth/shapes.js';
import { allocatorSeconds } from '../src/sections/speed.js';
import { largestLosses, meanRatio, worstRatio } from '../src/comparison.js';
import { readCommandLine } from '../src/options.js';
import { findPrograms, programSet, textOf } from '../src/programs.js';
import { median, range } from '../src/statistics.js';

test("sums only the allocator's passes of llc's report", () => {
  const report = `
   0.0063 ( 13.7%)   0.0042 ( 24.3%)   0.0105 ( 16.6%)   0.5000 ( 16.7%)  Greedy Register Allocator #2
   0.0011 (  2.3%)   0.0011 (  1.7%)   0.2500 (  1.7%)  Live Interval Analysis
   0.0007 (  1.5%)   0.0000 (  0.0%)   0.0007 (  1.1%)   0.0007 (  1.1%)  Register Coalescer`;
  expect(allocatorSeconds(report)).toBe(0.75);
});

test.each(Object.keys(shapes))('the shape "%s" has the size asked for, and needs spills', (name) => {
  const target = findTarget('rv32e');
  const fn = shapes[name](target, 2000);
  expect(Math.abs(fn.instructionCount - 2000)).toBeLessThan(110);
  expect(allocate(fn, target, { preset: 'jit' }).stats.edits.reloads).toBeGreaterThan(0);
});

test('gives medians and ranges', () => {
  expect([median([10, 2, 3]), median([4, 1, 2, 30])]).toEqual([3, 3]);
  expect([range([1.2, 0.9, 1]), range([1.001, 1.002])]).toEqual(['0.90 to 1.20', '1.00']);
});

describe('comparisons', () => {
  const measured = (f, g) => ({ bytes: f + g, functions: { f: { bytes: f }, g: { bytes: g } } });
  const comparison = (name, ours) => ({ source: { name }, greedy: measured(60, 40), ours });
  const [smaller, larger] = [comparison('a', measured(5, 45)), comparison('b', measured(70, 730))];

  test('give the geometric mean, the worst program and the functions that lose', () => {
    expect(meanRatio([smaller, larger], 'bytes')).toBe('2.000');
    expect(worstRatio([smaller, larger], 'bytes')).toBe('8.000 (b)');
    expect(largestLosses(larger, 'bytes', 1)).toEqual([{ name: 'g', greedy: 40, ours: 730 }]);
    expect(largestLosses(smaller, 'bytes', 2).map(({ name }) => name)).toEqual(['g']);
  });

  test('give no mean that leaves out a failure', () => {
    const all = [smaller, comparison('c', undefined), larger];
    expect([meanRatio(all, 'bytes'), worstRatio(all, 'bytes')]).toEqual(['failed', 'failed (c)']);
  });
});

describe('programs', () => {
  test('are named once each, and none is both tuned to and held out', () => {
    const names = [...programSet('tuning'), ...programSet('held-out')].map(({ name }) => name);
    expect(new Set(names).size).toBe(names.length);
    expect(findPrograms(['core', 'png', 'eigen'])).toHaveLength(9);
  });

  test('are cached by the headers that they include, too', () => {
    expect(textOf(findPrograms(['png'])[0].path)).toContain('random_state = 2007');
  });
});

test.each([
  ['--programs=nothing', 'there is no program "nothing"'],
  ['--runs=0', '--runs takes a whole number from 1 up'],
  ['--level=Ox', '"Ox" is not one of'],
])('refuses %s', (option, message) => expect(() => readCommandLine([option])).toThrow(message));
