import { parseSir } from '@spillway/ir';
import { findTarget } from '@spillway/target-descriptions';
import { randomFunction, randomTarget } from '@spillway/testing';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { layOutLanes } from '../page/lanes.js';
import { covers, findReasons, pairsOf, rowOfPoint, unitsOf } from '../src/questions.js';
import { RowKind } from '../src/detail.js';
import { renderReport, summarizeFunction } from '../src/index.js';
import { acrossCall, allocatedState, parse, rv32e } from './support.js';

const detailOf = (state) => JSON.parse(summarizeFunction(state).detail);

test('a value spilled over a call is forced out by that call', () => {
  const detail = detailOf(allocatedState(acrossCall('f', 5), rv32e));
  expect(detail.spills.length).toBeGreaterThanOrEqual(3);
  for (const spill of detail.spills) {
    expect(spill).toMatchObject({ stores: 1, reloads: 1, cost: rv32e.costs.load + rv32e.costs.store });
    const [hottest] = findReasons(detail, spill.value);
    expect(detail.blocks[hottest.block]).toMatchObject({ name: 'loop', frequency: 10, loopDepth: 1 });
    expect(detail.words[detail.rows[rowOfPoint(detail, hottest.peak)][2]]).toBe('call');
  }
});

test('a wide value goes by its own name, and is forced out where fewer than its units are left', () => {
  const text = `sir 1
target cortex-m4
function f {
entry:
  %d:dpr = load
  asm !clobbers(q0, q1, q2, q3, q4, q5, q6, d14, s30)
  store %d
}`;
  const { target, functions } = parseSir(text, findTarget);
  const detail = detailOf(allocatedState(functions[0], target));
  expect(detail.words).toContain('d0');
  expect(detail.banks[0].wanted[3]).toBe(33);
  expect(findReasons(detail, 0).map(({ peak }) => detail.words[detail.rows[rowOfPoint(detail, peak)][2]])).toEqual([
    'asm',
  ]);
});

test.each([
  ['balanced', 'loads-and-stores'],
  ['jit', 'spill-everywhere'],
])('%s pairs a cost with the bound of the same model', (preset, model) => {
  const summary = summarizeFunction(allocatedState(acrossCall('f', 5), rv32e, { preset }));
  expect(summary).toEqual(JSON.parse(JSON.stringify(summary)));
  expect(summary.model).toBe(model);
  expect(summary.lowerBound).toBeGreaterThan(0);
});

test.each(['jit', 'balanced'])('with %s, ranges, pressure and lanes agree on random functions', (preset) => {
  let spilled = 0;
  for (let seed = 0; seed < 60; seed++) {
    const target = seed % 3 ? randomTarget(seed, { widths: seed % 3 === 1 }) : findTarget('i386');
    const detail = detailOf(
      allocatedState(randomFunction(target, seed, { runtime: seed % 4 === 0 }), target, { preset }),
    );
    spilled += detail.spills.length;
    const points = detail.rows.map(([, point]) => point);
    expect(points).toEqual(points.toSorted((a, b) => a - b));
    expect(detail.rows.filter(([kind]) => kind === RowKind.Block)).toHaveLength(detail.blocks.length);
    detail.banks.forEach(({ wanted, held, limit, registers }, bank) => {
      const values = detail.values.filter(([, own]) => own === bank);
      const droppedAt = (point) =>
        detail.values.reduce(
          (sum, [, own, , dropped], value) =>
            sum + (own === bank && covers(dropped, point) ? unitsOf(detail, value) : 0),
          0,
        );
      const left = wanted.map((count, point) => count - droppedAt(point));
      expect(held).toEqual(preset === 'jit' ? left.map((count) => Math.min(count, registers)) : left);
      expect(Math.max(...held)).toBeLessThanOrEqual(limit);
      expect(limit).toBeLessThanOrEqual(registers);
      const { pieces } = layOutLanes(detail, bank);
      const overlap = (a, b) => a !== b && a.lane === b.lane && a.from < b.to && b.from < a.to;
      expect(pieces.filter((a) => pieces.some((b) => overlap(a, b)))).toEqual([]);
      const liesWithin = (live, [from, to]) => pairsOf(live).some((run) => run[0] <= from && to <= run[1]);
      expect(values.filter(([, , live, gaps]) => !pairsOf(gaps).every((gap) => liesWithin(live, gap)))).toEqual([]);
    });
  }
  expect(spilled).toBeGreaterThan(50);
});

test('values that take turns in one slot are each charged with their own code', () => {
  const everyRegister = rv32e.banks[0].registers.filter((_, bit) => rv32e.banks[0].allocatable & (1 << bit));
  const turn = (name) => `%${name}:gpr = load\nasm !clobbers(${everyRegister})\nstore %${name}`;
  const state = allocatedState(parse(`function f {\nentry:\n${['a', 'b', 'c'].map(turn).join('\n')}\n}`), rv32e);
  const { spills, values } = detailOf(state);
  expect(state.allocation.slots).toHaveLength(1);
  const charges = spills.map(({ value, stores, reloads }) => `${values[value][0]} ${stores} ${reloads}`);
  expect(charges).toEqual(['a 1 1', 'b 1 1', 'c 1 1']);
});

test('a state that is not finished is refused by the pass that is missing', () => {
  const state = { ...allocatedState(acrossCall('f', 1), rv32e), allocation: undefined };
  expect(() => summarizeFunction(state)).toThrow('the pass "color" has not run');
});

test('no name can end its element', () => {
  const name = '</script><!--<script>';
  const page = renderReport([summarizeFunction(allocatedState(acrossCall(name, 3, name), rv32e))], { title: name });
  expect(page.match(/<\/script>/g)).toHaveLength(3);
  expect(page).not.toContain('<!--');
});

test("the page's sources pass the type check, and their embedded copy is fresh", () => {
  const run = (...args) => execFileSync(process.execPath, args, { cwd: join(__dirname, '..'), encoding: 'utf8' });
  expect(run(require.resolve('typescript/bin/tsc'), '--project', 'page')).toBe('');
  expect(run('scripts/embed-page.js', '--check')).toBe('');
});
