import { countBits } from '@spillway/ir/internal';
import { peakPressure, pressureOfGaps } from '@spillway/liveness/internal';
import { greedySpiller } from '@spillway/spill-holes';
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

test('every way of placing leaves room at every point', () => {
  for (const model of models) {
    const choice = chooseSpills(model, greedySpiller);
    for (const { kept } of [placeEverywhere(model, choice), placeAround(model, choice), placeByAuction(model)]) {
      const pressure = pressureOfGaps(model.ranges, kept);
      // The entries of an open bundle count as full only for the solvers.
      const { firstPoint, bankBase, occupied } = model.ranges.demand;
      for (const block of model.ranges.openBundles.flatMap(({ entries }) => entries)) {
        for (const base of bankBase.filter((base) => base >= 0))
          pressure[base + firstPoint[block]] -= occupied[base + firstPoint[block]];
      }
      model.ranges.demand.usable.forEach((usable, bank) =>
        expect(peakPressure(model.ranges, pressure, bank)).toBeLessThanOrEqual(countBits(usable)),
      );
    }
  }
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
