import { allocatedBlocks, registersToSave } from '@spillway/ir';
import { makePlacement } from '@spillway/spill-model';
import { randomFunction, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import {
  allocate,
  describeState,
  initialState,
  passesFor,
  replacePass,
  resultOf,
  runPass,
  spillPass,
} from '../src/index.js';

const JIT = { preset: 'jit' } as const;
const WIPE = `wipe !clobbers(${toy.banks[0].registers.filter((_, bit) => toy.banks[0].allocatable & (1 << bit))})`;

const runAll = (passes, fn, target = toy) =>
  passes.reduce((state, pass) => runPass(pass, state), initialState(fn, target));

/** The kinds of the edits in each block and on its edges, where it has any. */
function editsOf(body: string) {
  const fn = toyFunction(body);
  const { allocation, stats } = allocate(fn, toy, JIT);
  expect(stats.route).toBe('direct');
  const kinds = allocatedBlocks(fn, toy, allocation).map(({ block, steps, edges }) => [
    fn.blockNames[block],
    [...steps, ...edges.flatMap(({ edits }) => edits)].map(({ kind }) => kind).filter((kind) => kind !== 'instruction'),
  ]);
  return Object.fromEntries(kinds.filter(([, own]) => own.length > 0));
}

const rareWipe = `entry:
  %a:word = new
  -> loop
loop:
  %a[tied 1] = step %a
  branch !terminator
  -> cold[probability 0.001], latch
cold:
  ${WIPE}
  -> latch
latch:
  branch !terminator
  -> loop[probability 0.99], exit
exit:
  use %a`;

test('a rare instruction that takes every register costs the loop around it nothing', () => {
  expect(editsOf(rareWipe)).toEqual({ cold: ['store', 'reload'] });
});

test('a value that a loop loses in each turn is stored once, at its definition', () => {
  const body = `entry:\n%a:word = new\n-> loop\nloop:\nuse %a\n${WIPE}\nbranch !terminator\n-> loop[probability 0.9], exit\nexit:`;
  expect(editsOf(body)).toEqual({ entry: ['store'], loop: ['reload'] });
});

test('a value is reloaded before a loop that has room for it', () => {
  const body = `entry:\n%a:word = new\n${WIPE}\n-> loop\nloop:\nuse %a\nbranch !terminator\n-> loop[probability 0.9], exit\nexit:`;
  expect(editsOf(body)).toEqual({ entry: ['store', 'reload'] });
});

test('a phi in memory shares the slot of its inputs', () => {
  const body = `entry:
  branch !terminator
  -> left, right
left:
  %a:word = new
  ${WIPE}
  -> join
right:
  %b:word = new
  ${WIPE}
  -> join
join:
  %c:word = phi left %a, right %b
  ${WIPE}
  use %c`;
  expect(editsOf(body)).toEqual({ left: ['store'], right: ['store'], join: ['reload'] });
});

test('a value that outlasts the calls of a loop gets a callee-saved register', () => {
  const fn = toyFunction(
    'entry:\n%a:word = new\n-> loop\nloop:\ncall !calls(c)\nuse %a\nbranch !terminator\n-> loop[probability 0.9], exit\nexit:',
  );
  const { allocation } = allocate(fn, toy, JIT);
  expect(allocation.edits).toEqual([]);
  expect(registersToSave(fn, toy, allocation)).toHaveLength(1);
});

const interpreter = `entry:
  %a:word = new
  goto !terminator
  -> one[unsplittable], two[unsplittable]
one:
  use %a
  goto !terminator
  -> one[unsplittable], two[unsplittable]
two:
  use %a`;

test('a computed goto takes the staged passes, and its values cross in registers', () => {
  const { allocation, stats } = allocate(toyFunction(interpreter), toy, JIT);
  expect(stats).toMatchObject({ route: 'staged', algorithm: 'auction' });
  expect(allocation.edits).toEqual([]);
});

test('a jump table stays on the route, and needs no code', () => {
  const body = `entry:\n%a:word = new\ngoto !terminator\n-> one[unsplittable], two[unsplittable]\none:\nuse %a\n-> two\ntwo:\nuse %a`;
  expect(editsOf(body)).toEqual({});
});

test.each([{ spiller: 'greedy' }, { disable: ['slot-sharing'] }, { objective: 'size' }, { preset: 'balanced' }])(
  'with %j the staged passes run',
  (options) => {
    expect(allocate(toyFunction(rareWipe), toy, { ...JIT, ...options }).stats.route).toBe('staged');
  },
);

test('neither looking at the states nor asking for a bound changes the code', () => {
  let direct = 0;
  for (let seed = 0; seed < 40; seed++) {
    const target = randomTarget(seed);
    const fn = randomFunction(target, seed, { runtime: seed % 2 === 0 });
    const { allocation, stats } = allocate(fn, target, JIT);
    const seen = resultOf(runAll(passesFor(JIT), fn, target));
    expect(seen.allocation).toEqual(allocation);
    expect([seen.stats.route, seen.stats.spillCost]).toEqual([stats.route, stats.spillCost]);
    expect(allocate(fn, target, { ...JIT, bound: true }).allocation).toEqual(allocation);
    if (stats.route === 'direct') direct++;
  }
  expect(direct).toBeGreaterThan(15);
});

test("with a bound, the summary speaks of the paper's problem and of the code", () => {
  const fn = toyFunction(rareWipe);
  const { stats } = allocate(fn, toy, { ...JIT, bound: true });
  expect(stats).toMatchObject({ route: 'direct', model: 'spill-everywhere' });
  expect(stats.lowerBound).toBeGreaterThan(0);
  expect(stats.placedCost).toBe(allocate(fn, toy, JIT).stats.spillCost);
  expect(stats.placedCost).toBeLessThan(stats.spillCost);
});

test("a user's pass counts, and takes the function off the route only if it changes something", () => {
  const fn = toyFunction('entry:\n%a:word = new\nnothing\nuse %a');
  const statsWith = (replace) => resultOf(runAll(replacePass(passesFor(JIT), 'spill', replace), fn)).stats;
  const dropAll = spillPass('all', (model) => makePlacement(model, () => false));
  expect(statsWith(() => dropAll)).toMatchObject({ route: 'staged', edits: { stores: 1, reloads: 1 } });
  const look = { name: 'look', run: (state) => ({ ...state }) };
  expect(statsWith((own) => [own, look])).toMatchObject({ route: 'direct', edits: { stores: 0 } });
});

test('after the spill pass, a state is described by its released values', () => {
  const passes = passesFor(JIT);
  const state = runAll(passes.slice(0, passes.findIndex(({ name }) => name === 'spill') + 1), toyFunction(rareWipe));
  expect(describeState(state)).toContain('%a released in blocks no hotter than cold');
});
