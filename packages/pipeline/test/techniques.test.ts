import { allocatedBlocks, registersToSave } from '@spillway/ir';
import { randomFunction, randomTarget } from '@spillway/testing';
import { colorByTreeScan } from '@spillway/tree-scan-color';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { allocate, initialState, loadSolvers, passesFor, runPass, techniques, type Technique } from '../src/index.js';

const wipe = 'wipe !clobbers(r0, r1, r2, r3)';
const loop = (probability: number, body: string) =>
  `branch !terminator\n-> before[probability ${probability}], exit\nbefore:\n-> loop\nloop:\n${body}\n-> loop[probability 0.9], exit\nexit:`;

/** For each technique, a function and what it comes to with and without. `demotion.test.ts` has the last one. */
const cases: Record<Exclude<Technique, 'demotion'>, [string, object, object]> = {
  splitting: [`a:\n%x:word = new\n${wipe}\nuse %x\n-> b\nb:\nuse %x`, { reloads: 1 }, { reloads: 2 }],
  rematerialization: [
    `a:\n%k:word = li !rematerializable\n${wipe}\nuse %k`,
    { rematerializations: 1, stores: 0 },
    { rematerializations: 0, stores: 1 },
  ],
  folding: [`a:\n%x:word = new\n${wipe}\nuse %x[memory]`, { reloads: 0 }, { reloads: 1 }],
  'callee-saved-pricing': [
    `a:\n%x:word = new\nframe !needs-frame\n${loop(0.01, 'call !calls(c)\nbranch %x !terminator')}\nuse %x`,
    { saves: 0 },
    { saves: 1 },
  ],
  'shrink-wrapping': [
    `a:\n%x:word = new\n${loop(0.5, 'call !calls(c) !needs-frame\nbranch %x !terminator')}`,
    { firstRegister: 0 },
    { firstRegister: 2 },
  ],
  'copy-forwarding': ['a:\n%x:word = new\n%y:word = copy %x\nuse %x, %y', { moves: 0 }, { moves: 1 }],
  'slot-sharing': [
    `a:\n%x:word = new\n${wipe}\nuse %x\nnothing\n%y:word = new\n${wipe}\nuse %y`,
    { slots: 1 },
    { slots: 2 },
  ],
};

test.each(techniques.filter((technique) => technique !== 'demotion'))('%s changes the result', (technique) => {
  const [body, withIt, without] = cases[technique];
  const fn = toyFunction(body);
  const outcomes = [[], [technique]].map((disable) => {
    const { allocation, stats } = allocate(fn, toy, { disable });
    const saves = registersToSave(fn, toy, allocation).length;
    return { ...stats.edits, slots: stats.slots, saves, firstRegister: allocation.operandLocations[0] >> 2 };
  });
  expect(outcomes).toMatchObject([withIt, without]);
});

test('further rounds of colouring save moves, and each preset gets its own number', async () => {
  await loadSolvers();
  const gains = [0, 0];
  for (let seed = 0; seed < 60; seed++) {
    const target = randomTarget(seed);
    for (const [preset, own] of [
      ['jit', { rounds: 1 }],
      ['balanced', { rounds: 1, refinement: 2 }],
    ] as const) {
      const passes = passesFor({ preset, disable: ['splitting'] });
      const state = passes.reduce(
        (before, pass) => runPass(pass, before),
        initialState(randomFunction(target, seed), target),
      );
      const { edits } = colorByTreeScan(state.spilled!, own);
      expect(state.allocation!.edits).toEqual(edits);
      if (preset !== 'jit') continue;
      const [one, two, many] = [1, 2, 24].map((rounds) => {
        const blocks = allocatedBlocks(state.fn, target, colorByTreeScan(state.spilled!, { rounds }));
        return blocks.reduce((sum, { block, steps }) => sum + steps.length * state.flow!.frequency[block], 0);
      });
      gains[0] += Math.sign(one - two);
      gains[1] += Math.sign(two - many);
    }
  }
  expect(Math.min(...gains)).toBeGreaterThan(0);
});
