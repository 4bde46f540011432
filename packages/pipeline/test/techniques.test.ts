import { registersToSave } from '@spillway/ir';
import { codeCost } from '@spillway/spill-model';
import { randomFunction, randomTarget } from '@spillway/testing';
import { colorByTreeScan, type ColorOptions } from '@spillway/tree-scan-color';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import { allocate, initialState, passesFor, runPass, techniques, type Technique } from '../src/index.js';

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

test('further rounds and refinement each save moves, and the default preset refines', () => {
  const gains = { rounds: 0, refinement: 0 };
  for (let seed = 0; seed < 60; seed++) {
    const target = randomTarget(seed);
    const { spilled, allocation, fn } = passesFor().reduce(
      (before, pass) => runPass(pass, before),
      initialState(randomFunction(target, seed), target),
    );
    if (spilled!.fn.instructionCount === fn.instructionCount)
      expect(allocation!.edits).toEqual(colorByTreeScan(spilled!, { rounds: 1, refinement: 2 }).edits);
    const timeWith = (options: ColorOptions) => codeCost(spilled!.fn, target, colorByTreeScan(spilled!, options)).time;
    gains.rounds += Math.sign(timeWith({}) - timeWith({ rounds: 24 }));
    gains.refinement += Math.sign(timeWith({}) - timeWith({ refinement: 2 }));
  }
  expect(gains.rounds).toBeGreaterThan(0);
  expect(gains.refinement).toBeGreaterThan(0);
});
