import { allocatedBlocks } from '@spillway/ir';
import { initialState, passesFor, replacePass, resultOf, runPass, spillPass } from '@spillway/pipeline';
import { checkConformance, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../../packages/ir/test/toy-target.js';
import { keepDensestGaps } from '../src/splitting-spiller.js';
import { blocksOf, runExample } from './support.js';

const passes = replacePass(passesFor(), 'spill', () => spillPass('densest', keepDensestGaps));
const allocate = (fn, target) =>
  resultOf(passes.reduce((state, pass) => runPass(pass, state), initialState(fn, target)));

test('a value that is spilled across a call is back in a register for the loop', () => {
  const fn = toyFunction(`entry:
    %x:word = new
    wipe !clobbers(r0, r1, r2, r3)
    -> loop
  loop:
    branch %x !terminator
    -> loop[probability 0.9], exit
  exit:
    return !terminator`);
  const { allocation, stats } = allocate(fn, toy);
  expect(allocation.edits.map(({ kind }) => kind)).toEqual(['store', 'reload']);
  expect(allocatedBlocks(fn, toy, allocation)[1].steps).toHaveLength(1);
  expect(stats).toMatchObject({ algorithm: 'densest', spillCost: expect.closeTo(6.12) });
});

test('random functions keep their meaning', () => {
  for (let seed = 0; seed < 60; seed++)
    checkConformance(randomTarget(seed), (fn, target) => allocate(fn, target).allocation, { cases: 2, seed });
});

test('the script prints what its page shows', () => {
  expect(blocksOf('pipeline.md', /^text$/)).toContain(runExample('splitting'));
});
