import { checkAllocation } from '@spillway/checker';
import { InputError } from '@spillway/ir';
import { analyzeControlFlow, computeLiveSets } from '@spillway/liveness';
import { finishSpilling } from '@spillway/spill-code';
import { constructSsa } from '@spillway/ssa';
import { randomFunction, randomTarget } from '@spillway/testing';
import { colorByTreeScan } from '@spillway/tree-scan-color';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import {
  buildSpillModel,
  checkPlacement,
  GapEnd,
  gapsOf,
  makePlacement,
  placementCost,
  Room,
  sourcesOf,
} from '../src/index.js';

const modelOf = (body: string) => buildSpillModel({ fn: toyFunction(body) }, toy);
const acrossCall = 'a:\n%x:word = new\ncall !calls(c)\nuse %x\n-> b\nb:\nuse %x';

test('a range is cut at its references and at the ends of blocks', () => {
  const model = modelOf(acrossCall);
  const gaps = gapsOf(model);
  expect(gaps.map(({ block, from, to, end }) => [block, from, to, end])).toEqual([
    [0, 3, 5, GapEnd.Use],
    [0, 6, 7, GapEnd.Exit],
    [1, 7, 8, GapEnd.Use],
  ]);
  expect(sourcesOf(model, gaps[2].segment)).toEqual([gaps[1].segment]);
  expect(gapsOf(model, gaps[2].segment)).toEqual([gaps[2]]);
});

test('the room is what the instruction leaves, less what was taken', () => {
  const model = modelOf(acrossCall);
  const [gap] = gapsOf(model);
  const room = new Room(model);
  room.take(gap);
  expect([room.at(gap.from), room.fits(gap)]).toEqual([1, true]);
  room.take(gap);
  expect(room.fits(gap)).toBe(false);
  room.giveBack(gap);
  expect(room.fits(gap)).toBe(true);
});

test('a placement costs its stores, reloads and saves', () => {
  const model = modelOf(acrossCall);
  const costs = [() => true, (gap: number) => gap > 0, () => false].map((keeps) =>
    placementCost(model, makePlacement(model, keeps)),
  );
  // With the call's two registers and %x, one save; a store and a reload; a store and two reloads.
  expect(costs.map((cost) => Math.round(cost / 1.02))).toEqual([6, 6, 9]);
});

test('any choice of gaps that fits the room can be coloured', () => {
  for (let seed = 0; seed < 300; seed++) {
    const target = randomTarget(seed, { widths: seed % 3 === 0 });
    const fn = randomFunction(target, seed, { groups: seed % 5 === 0 });
    const model = buildSpillModel(constructSsa(fn), target);
    const room = new Room(model);
    const kept = new Set<number>();
    for (const info of gapsOf(model)) {
      if (Math.imul(info.gap + seed, 0x9e3779b1) >>> 28 < seed % 8 || !room.fits(info)) continue;
      room.take(info);
      kept.add(info.gap);
    }
    const placement = makePlacement(model, (gap) => kept.has(gap));
    checkAllocation(fn, target, colorByTreeScan(finishSpilling(model, placement)));
  }
});

describe('mistakes are named where they are made', () => {
  test('a placement that does not fit', () => {
    const model = modelOf('a:\n%x:word, %y:word, %z:word = new\ncall !calls(c)\nuse %x, %y, %z');
    const message = 'function f, block a, instruction 1: 5 registers of bank int are needed and there are 4';
    expect(() => checkPlacement(model, makePlacement(model))).toThrow(message);
    expect(() => finishSpilling(model, makePlacement(model))).toThrow(message);
  });

  test('a value that would enter a handler in a register', () => {
    const call = (name: string, next: string) =>
      `${name}:\ninvoke !terminator !clobbers(r0)\n-> ${next}, handler[unsplittable]`;
    const model = modelOf(`a:\n%x:word = new\n-> b\n${call('b', 'c')}\n${call('c', 'd')}\nd:\nhandler:\nuse %x`);
    expect(() => checkPlacement(model, makePlacement(model))).toThrow('block handler, on entry');
    expect(() =>
      checkPlacement(
        model,
        makePlacement(model, () => true),
      ),
    ).not.toThrow();
  });

  test("another model's placement", () => {
    const other = modelOf('a:\n%x:word = new\nuse %x');
    expect(() => finishSpilling(modelOf(acrossCall), makePlacement(other))).toThrow("another function's model");
  });

  test('live sets or control flow of another function', () => {
    const fn = toyFunction(acrossCall);
    const analysesOf = (body: string) => {
      const other = toyFunction(body);
      const flow = analyzeControlFlow(other);
      return { flow, live: computeLiveSets(other, flow) };
    };
    const sameShape = analysesOf('a:\n%x:word = new\nuse %x\n-> b\nb:\nnothing');
    expect(() => buildSpillModel({ fn }, toy, sameShape)).toThrow('the live sets that were given are of another');
    const { flow, live } = analysesOf('a:\nnothing');
    expect(() => buildSpillModel({ fn }, toy, { flow })).toThrow('the control flow that was given is of another');
    expect(() => buildSpillModel({ fn }, toy, { live })).toThrow(InputError);
    expect(gapsOf(buildSpillModel({ fn }, toy, analysesOf(acrossCall)))).toHaveLength(3);
  });
});
