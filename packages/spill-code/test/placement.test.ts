import { greedySpiller } from '@spillway/spill-holes';
import { checkPlacement, makePlacement } from '@spillway/spill-model';
import { defineProblem, evaluate, toDefinition } from '@spillway/spill-problem';
import { constructSsa } from '@spillway/ssa';
import { randomFunction, randomTarget } from '@spillway/testing';
import { toy, toyFunction } from '../../ir/test/toy-target.js';
import {
  boundPlacement,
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
