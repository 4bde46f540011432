import { checkAllocation } from '@spillway/checker';
import { FunctionBuilder, validate } from '@spillway/ir';
import { analyzeControlFlow } from '@spillway/liveness';
import { demoteValues, restoreAllocation } from '@spillway/spill-code';
import { checkConformance, randomTarget, type Allocator } from '@spillway/testing';
import { colorByTreeScan } from '@spillway/tree-scan-color';
import { toy } from '../../ir/test/toy-target.js';
import { allocate, initialState, passesFor, replacePass, resultOf, runPass, type Pass } from '../src/index.js';

test.each([0, 30])('random functions keep their meaning when all but %d live edges are demoted', (limit) => {
  let demotions = 0;
  for (let seed = 0; seed < 150; seed++) {
    const preset = seed % 2 ? 'jit' : 'balanced';
    const allocator: Allocator = (fn, target) => {
      const demotion = demoteValues(fn, target, analyzeControlFlow(fn), limit);
      if (!demotion) return allocate(fn, target, { preset }).allocation;
      demotions++;
      validate(demotion.fn, target);
      return restoreAllocation(demotion, target, allocate(demotion.fn, target, { preset }).allocation);
    };
    checkConformance(randomTarget(seed, { widths: seed % 3 === 0 }), allocator, {
      cases: 1,
      seed,
      groups: seed % 5 === 0,
    });
  }
  expect(demotions).toBeGreaterThan(30);
});

/** Each loop has a counter that is live through all the loops inside it. */
function nestWithCounters(depth: number) {
  const builder = new FunctionBuilder(toy, 'nest');
  let block = builder.block();
  const loops = Array.from({ length: depth }, () => {
    const counter = builder.value('word');
    const header = builder.block();
    block.emit('new', [{ def: counter }]);
    block.edge(header);
    block = header;
    return { counter, header };
  });
  for (const { counter, header } of loops.toReversed()) {
    const after = builder.block();
    block.emit('step', [{ def: counter }, { use: counter }]);
    block.emit('branch', [{ use: counter }], { terminator: true });
    block.edge(header);
    block.edge(after);
    block = after;
  }
  block.emit('return', [], { terminator: true });
  return builder.build();
}

const nest = nestWithCounters(1000);
const runAll = (passes: readonly Pass[]) =>
  passes.reduce((state, pass) => runPass(pass, state), initialState(nest, toy));

test('live sets that would be quadratic stay small, and nothing is claimed of the result', () => {
  const state = runAll(passesFor({ preset: 'jit', bound: true }));
  expect(state.fn).toBe(nest);
  expect(state.live!.liveIn.values.length).toBeLessThan(600_000);
  const { stats, allocation } = resultOf(state);
  expect(stats).toMatchObject({ instructions: nest.instructionCount, status: 'feasible', lowerBound: 0 });
  expect(stats.maxlive).toBeGreaterThanOrEqual(1000);
  expect(allocation).toEqual(allocate(nest, toy, { preset: 'jit' }).allocation);
});

test('the direct route leaves demoted variables out of its live sets, and their code holds', () => {
  const { stats } = allocate(nest, toy, { preset: 'jit', bound: true });
  expect(stats).toMatchObject({ route: 'direct', algorithm: 'hottest-first', lowerBound: 0 });
  expect(stats.slots).toBeGreaterThan(100);
});

test('a colouring pass of the client still gives a result for the function of the client', () => {
  const color: Pass = { name: 'color', run: (state) => ({ ...state, allocation: colorByTreeScan(state.spilled!) }) };
  const { allocation, stats } = resultOf(
    runAll(replacePass(passesFor({ preset: 'jit', check: false }), 'color', () => color)),
  );
  expect(stats.route).toBe('staged');
  expect(allocation.instructionFates).toHaveLength(nest.instructionCount);
  checkAllocation(nest, toy, allocation);
});

test('demotion can be turned off', () => {
  const state = runAll(passesFor({ disable: ['demotion'] }).slice(0, 3));
  expect(state.live!.liveIn.values.length).toBeGreaterThan(900_000);
});
