import { greedySpiller } from '@spillway/spill-holes';
import { checkPlacement, makePlacement } from '@spillway/spill-model';
import { defineProblem, evaluate, toDefinition } from '@spillway/spill-problem';
import { constructSsa } from '@spillway/ssa';
import { randomFunction, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import {
  boundPlacement,
  buildCutGraph,
  buildSpillModel,
  chooseSpills,
  placeAround,
  placeByAuction,
  placeEverywhere,
  spillProblems,
} from '../src/index.js';

const models = Array.from({ length: 150 }, (_, seed) => {
  const target = randomTarget(seed);
  return buildSpillModel(constructSsa(randomFunction(target, seed)), target);
});

test('every way of placing leaves room at every point, where keeping everything does not', () => {
  let refused = 0;
  for (const model of models) {
    const choice = chooseSpills(model, greedySpiller);
    for (const placement of [placeEverywhere(model, choice), placeAround(model, choice), placeByAuction(model)])
      expect(() => checkPlacement(model, placement)).not.toThrow();
    try {
      checkPlacement(model, makePlacement(model));
    } catch {
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(models.length / 3);
});

test('no placement goes below the bound, and the bound is of use', () => {
  let [costs, bounds] = [0, 0];
  for (const model of models) {
    const slow = placeByAuction(model, { openingPrice: 1 / 512, step: 1.2, restarts: 8 });
    const cost = Math.min(
      slow.cost,
      placeByAuction(model).cost,
      placeAround(model, chooseSpills(model, greedySpiller)).cost,
    );
    if (cost === 0) continue;
    const bound = boundPlacement(model, Infinity);
    expect(bound).toBeLessThanOrEqual(cost * (1 + 1e-6));
    [costs, bounds] = [costs + 1, bounds + bound / cost];
  }
  expect(bounds / costs).toBeGreaterThan(0.7);
});

test("a function's problems are connected subtrees that fit once everything is spilled", () => {
  for (const problem of models.flatMap((model) => spillProblems(model))) {
    expect(defineProblem(toDefinition(problem)).registers).toBe(problem.registers);
    expect(evaluate(problem, [...problem.weights.keys()]).fits).toBe(true);
  }
});

test('a function that is not in SSA form is refused', () => {
  const fn = toyFunction('a:\n%x:word = new\n%x = new\nuse %x');
  expect(() => buildSpillModel({ fn }, toy)).toThrow('%x has several definitions; run constructSsa first');
});

test('a solver whose set does not fit is named, and so is a choice or a graph of another model', () => {
  const model = buildSpillModel({ fn: toyFunction('a:\n%x:word = new\nwipe !clobbers(r0, r1, r2, r3)\nuse %x') }, toy);
  for (const spilled of [[], [0, 99]]) {
    const answer = { status: 'feasible', algorithm: 'lazy', spilled, cost: 0, lowerBound: 0 } as const;
    expect(() => chooseSpills(model, { name: 'lazy', requires: [], solve: () => answer })).toThrow(
      'function f, bank int: the spiller "lazy" gave no spill set that fits',
    );
  }
  const choice = chooseSpills(model, greedySpiller);
  for (const place of [placeEverywhere, placeAround])
    expect(() => place(models[0], choice)).toThrow("the choice of spills is of another function's model");
  expect(() => placeByAuction(models[0], undefined, buildCutGraph(model))).toThrow('the cut graph is of another model');
});
