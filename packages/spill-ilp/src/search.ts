import { candidatesByRow, type Choice, entryCount, Fate, narrow, type Overload } from '@spillway/spill-problem';
import type { Highs, Model, ModelData } from 'highs';
import { loadedHighs } from './highs.js';

/** Weights are scaled by a power of two until the warm start costs about this. HiGHS's own tolerances are near 10^-6. */
const SCALED_COST = 2 ** 22;
/** The gap, in scaled weight, that still counts as a proof: at most 10^-9 of the cost. */
const TOLERANCE = 1e-4;
/** For each independent part, at effort 1. */
const NODE_BUDGET = 20_000;
/** Simplex iterations times the size of the program, which is roughly what they cost. */
const SIMPLEX_BUDGET = 3e8;
const LARGEST_OPTION = 2 ** 31 - 1;

export interface Budget {
  readonly effort: number;
  /** As `Date.now()` counts. */
  readonly deadline: number;
}

/**
 * Solves the linear relaxation first: on real functions it is nearly always integral, and it is far cheaper than
 * setting up branch and cut. Every set that HiGHS returns is checked here, in integers, before it is believed. The
 * result costs no more than the warm start.
 */
export function improveWithHighs(overload: Overload, start: Int32Array, startCost: number, budget: Budget): Choice {
  const highs = loadedHighs();
  const scale = 2 ** Math.ceil(Math.log2(SCALED_COST / startCost));
  const program = coveringProgram(overload, scale, startCost);
  const size = overload.rowCount + overload.candidateCount + entryCount(overload) / 16;
  const iterations = Math.min(Math.ceil((SIMPLEX_BUDGET * budget.effort) / (size + 500)), LARGEST_OPTION);
  let fates = start;
  let cost = startCost * scale;
  let bound = 0;

  function consider(model: Model): void {
    const found = Int32Array.from(model.getSolution().colValue, (value) => (value > 0.5 ? Fate.Spilled : Fate.Kept));
    if (narrow(overload, found).rowCount > 0) return;
    const foundCost = found.reduce(
      (sum, fate, index) => (fate === Fate.Spilled ? sum + overload.weights[index] * scale : sum),
      0,
    );
    if (foundCost < cost) [fates, cost] = [found, foundCost];
  }

  highs.withModel(program, (model) => {
    if (!configure(model, budget)) return;
    model.options.set({ presolve: 'off', simplex_iteration_limit: iterations });
    model.run();
    if (model.getModelStatus() !== highs.constants.modelStatus.optimal) return;
    bound = model.getObjectiveValue();
    consider(model);
  });
  if (bound > 0 && cost - bound > TOLERANCE) {
    const integrality = new Int32Array(overload.candidateCount).fill(highs.constants.variableType.integer);
    highs.withModel({ ...program, integrality }, (model) => {
      if (!configure(model, budget)) return;
      model.setSolution({
        colValue: Float64Array.from(integrality, (_, index) => (fates[index] === Fate.Spilled ? 1 : 0)),
      });
      bound = Math.max(bound, branchAndCut(highs, model, budget, iterations));
      consider(model);
    });
  }
  return { fates, bound: cost - bound <= TOLERANCE ? Infinity : (bound - TOLERANCE) / scale };
}

/** Returns whether there is time left. */
function configure(model: Model, { deadline }: Budget): boolean {
  model.options.set({ output_flag: false });
  if (deadline === Infinity) return true;
  const seconds = (deadline - Date.now()) / 1000;
  if (seconds > 0) model.options.set({ time_limit: seconds });
  return seconds > 0;
}

/** Returns the proven bound. */
function branchAndCut(highs: Highs, model: Model, { effort }: Budget, iterations: number): number {
  model.options.set({
    mip_rel_gap: 0,
    mip_abs_gap: TOLERANCE / 10,
    mip_max_nodes: Math.min(Math.ceil(NODE_BUDGET * effort), LARGEST_OPTION),
  });
  model.run({
    [highs.constants.callbackType.mipInterrupt](event): undefined {
      if (Number(event.data.mip_total_lp_iterations) > iterations) event.interrupt();
    },
  });
  const bound = Number(model.info.get('mip_dual_bound'));
  return Number.isFinite(bound) ? bound : 0;
}

/** A 0/1 column for each candidate, 1 for spilled, and a row that asks each overloaded point's need of them. */
function coveringProgram(overload: Overload, scale: number, startCost: number): ModelData {
  const { rowCount: numRows, candidateCount: numCols, widths } = overload;
  const { start, members } = candidatesByRow(overload);
  const weights = overload.weights.subarray(0, numCols);
  return {
    numCols,
    numRows,
    // A candidate that outweighs the whole warm start is in no optimal set. Fixing it keeps the coefficients in range.
    colCost: weights.map((weight) => (weight > startCost ? 0 : weight * scale)),
    colLower: new Float64Array(numCols),
    colUpper: weights.map((weight) => (weight > startCost ? 0 : 1)),
    rowLower: new Float64Array(overload.need.subarray(0, numRows)),
    rowUpper: new Float64Array(numRows).fill(Infinity),
    matrix: {
      format: 'csr',
      numRows,
      numCols,
      starts: start,
      indices: members,
      values: widths
        ? Float64Array.from(members, (member) => widths[member])
        : new Float64Array(members.length).fill(1),
    },
  };
}
