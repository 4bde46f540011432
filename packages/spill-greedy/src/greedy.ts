import { floats, ints, localizeOrder, risingOrder } from '@spillway/arrays';
import {
  type Choice,
  type SpillSolver,
  defineSolver,
  Fate,
  greatestNeed,
  type Overload,
} from '@spillway/spill-problem';
import { tryToKeep } from './keep-in-order.js';
import { roomLeft } from './room-left.js';
import { RowPrices, sumOverRows } from './row-prices.js';

/** The fast weighted heuristic, for any problem. Near-linear in points, runs and chads, whatever the pressure. */
export const greedySpiller: SpillSolver = defineSolver({
  name: 'greedy',
  requires: [],
  takesWidths: true,
  presolve: 'rows',
  keepsNothing: true,
  choose: chooseGreedily,
});

const MOST_PASSES = 3;
/** A pass is not worth its time once the cost is within this share of the bound. */
const CLOSE_ENOUGH = 0.01;
/** How much the burden still counts beside the rent: just enough to order the candidates whose rent equals their weight. */
const TIE_BREAK = 1e-3;

/**
 * Keeps candidates, one after another, while their rows have room. The first pass takes them by weight against the
 * burden that they put on the rows. Its spills tell what a register is worth at each row, which gives a lower bound and,
 * if that leaves a gap, a better order for another pass: by weight against the price of the rows. The cheapest pass
 * wins. No spill in it is needless. O(rows + spans × log rows + candidates × log candidates).
 */
function chooseGreedily(overload: Overload): Choice {
  const { rowCount, candidateCount } = overload;
  const unitWeights = weightsPerUnit(overload);
  const burdens = burdensOf(overload);
  const rents = floats(candidateCount);
  const keys = floats(candidateCount);
  let best = ints(candidateCount);
  let trial = ints(candidateCount);
  let leastCost = Infinity;
  let lightest = Infinity;
  for (let candidate = 0; candidate < candidateCount; candidate++)
    lightest = Math.min(lightest, unitWeights[candidate]);
  let bound = candidateCount > 0 ? lightest * greatestNeed(overload) * (1 - Number.EPSILON) : 0;
  for (let pass = 0; pass < MOST_PASSES && bound < leastCost * (1 - CLOSE_ENOUGH); pass++) {
    for (let candidate = 0; candidate < candidateCount; candidate++) {
      const charge = pass === 0 ? burdens[candidate] : rents[candidate] * (1 + TIE_BREAK * burdens[candidate]);
      keys[candidate] = Math.min(charge / unitWeights[candidate], Number.MAX_VALUE);
    }
    const order = risingOrder(keys, candidateCount);
    localizeOrder(order, overload, candidateCount, rowCount);
    const room = roomLeft(overload);
    const prices = new RowPrices(overload, unitWeights);
    let cost = 0;
    for (let rank = 0; rank < candidateCount; rank++) {
      const candidate = order[rank];
      const fullRow = tryToKeep(overload, room, candidate);
      trial[candidate] = fullRow < 0 ? Fate.Kept : Fate.Spilled;
      if (fullRow < 0) continue;
      cost += overload.weights[candidate];
      prices.explainSpill(candidate, fullRow);
    }
    bound = Math.max(bound, prices.settle(rents));
    if (cost < leastCost) [leastCost, best, trial] = [cost, trial, best];
  }
  return { fates: best, bound };
}

/** Burdens, rents and prices are those of one unit. */
function weightsPerUnit({ candidateCount, weights, widths }: Overload): Float64Array {
  return widths ? weights.subarray(0, candidateCount).map((weight, candidate) => weight / widths[candidate]) : weights;
}

/**
 * How much a kept candidate crowds its rows. Neighbouring rows are relieved by much the same spills, so the burden grows
 * far more slowly than their number: on real functions a fourth root does better than a square root or none.
 */
function burdensOf(overload: Overload): Float64Array {
  const { rowCount, candidateCount, need, room } = overload;
  const crowdingBefore = floats(rowCount + 1);
  for (let row = 0; row < rowCount; row++)
    crowdingBefore[row + 1] = crowdingBefore[row] + need[row] / (room[row] + 0.5);
  const burdens = floats(candidateCount);
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    burdens[candidate] = Math.sqrt(Math.sqrt(sumOverRows(overload, crowdingBefore, candidate)));
  }
  return burdens;
}
