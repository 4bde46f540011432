/**
 * One bank of a function as the paper's problem: each SSA value is a punched subtree of the dominator tree.
 *
 * A value weighs what spilling it everywhere costs: a store at its definition and a reload at each use. A phi counts
 * as a use of each input and a definition of its result on each edge, which overstates the cost where both are spilled.
 * Each callee-saved register that the function has not paid for yet holds a variable of the caller's, live throughout,
 * that weighs a save and a restore.
 */
import { bytes, floats, groupByKey, IntList, ints } from '@spillway/arrays';
import { NONE, type Bank, type Value } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import { GapEnd, reloadPrice, usePrice, type SpillModel } from '@spillway/spill-model';
import type { SpillProblem } from '@spillway/spill-problem';
import { occupiedForWidths, occupiedIn } from './occupied.js';

/** Weights must be positive, though spilling a constant that is used once costs nothing. */
const MIN_WEIGHT = 1e-6;

export interface ValueProblem {
  readonly problem: SpillProblem;
  /** The value of each variable. Those past its end stand for callee-saved registers. */
  readonly values: Int32Array;
}

function pointTree({ flow: { tree }, ranges: { demand } }: SpillModel): Int32Array {
  const parents = ints(demand.pointCount);
  for (let point = 0; point < parents.length; point++) parents[point] = point - 1;
  for (let at = 1; at < tree.preorder.length; at++) {
    const block = tree.preorder[at];
    parents[demand.firstPoint[block]] = demand.endPoint[tree.parent[block]] - 1;
  }
  return parents;
}

/** Marks the bank's values that have a gap at a tight point, or with `all` any gap. */
function findCandidates(model: SpillModel, bank: Bank, all: boolean): Uint8Array {
  const { ranges, tightBefore } = model;
  const { gapStart, gapFrom, gapTo } = ranges;
  const candidate = bytes(model.fn.valueCount);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const value = ranges.segmentValue[segment];
    if (candidate[value] || ranges.valueBank[value] !== bank) continue;
    for (let gap = gapStart[segment]; gap < gapStart[segment + 1]; gap++) {
      if (all ? gapTo[gap] > gapFrom[gap] : tightBefore[gapTo[gap]] > tightBefore[gapFrom[gap]]) candidate[value] = 1;
    }
  }
  return candidate;
}

function spillWeights(model: SpillModel, variableOf: Int32Array, weights: Float64Array): void {
  const { fn, ranges, blockWeight, edgeWeight, recipes } = model;
  const { gapStart, gapEnd, segmentValue } = ranges;
  const { incomingStart, incomingEdge } = model.flow.tree.search;
  const { store } = model.target.costs;
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const value = segmentValue[segment];
    if (variableOf[value] === NONE) continue;
    let price = ranges.definingSegment[value] !== segment ? 0 : recipes[value] ? -reloadPrice(model, value) : store;
    for (let gap = gapStart[segment]; gap < gapStart[segment + 1]; gap++) {
      if (gapEnd[gap] <= GapEnd.MemoryUse) price += usePrice(model, value, gapEnd[gap]);
    }
    weights[variableOf[value]] += price * blockWeight[ranges.segmentBlock[segment]];
  }
  for (let phi = 0; phi < fn.phiValue.length; phi++) {
    const segment = ranges.definingSegment[fn.phiValue[phi]];
    if (segment === NONE) continue;
    let at = incomingStart[ranges.segmentBlock[segment]];
    for (let link = ranges.sourceStart[segment]; link < ranges.sourceStart[segment + 1]; link++, at++) {
      const input = segmentValue[ranges.sourceSegment[link]];
      if (variableOf[input] !== NONE)
        weights[variableOf[input]] += reloadPrice(model, input) * edgeWeight[incomingEdge[at]];
    }
  }
  for (let variable = 0; variable < weights.length; variable++)
    weights[variable] = Math.max(weights[variable], MIN_WEIGHT);
}

/** Collects the runs and chads of one variable after another. Chads move out of `occupied`, where `Demand` has them. */
class Shapes {
  readonly runFrom = new IntList();
  readonly runTo = new IntList();
  readonly chads = new IntList();
  firstRun = 0;

  constructor(
    private readonly model: SpillModel,
    private readonly base: number,
    readonly occupied: Int32Array,
    readonly occupiedFor: SpillProblem['occupiedFor'],
  ) {}

  addRun(from: number, to: number): void {
    const { runTo } = this;
    if (runTo.length > this.firstRun && runTo.items[runTo.length - 1] === from) runTo.items[runTo.length - 1] = to;
    else {
      this.runFrom.push(from);
      runTo.push(to);
    }
  }

  addSegment(segment: number): void {
    const { base } = this;
    const { gapStart, gapFrom, gapTo, gapChads, entrySegmentEnd, segmentBlock } = this.model.ranges;
    const last = gapStart[segment + 1] - 1;
    const units = this.model.ranges.gapUnits[last];
    let from = gapFrom[gapStart[segment]] - base;
    if (segment >= entrySegmentEnd[segmentBlock[segment]]) this.addChad(--from, units);
    for (let gap = gapStart[segment]; gap <= last; gap++) {
      for (let chad = 0; chad < gapChads[gap]; chad++) this.addChad(gapTo[gap] - base + chad, units);
    }
    this.addRun(from, gapTo[last] - base + gapChads[last]);
  }

  private addChad(point: number, units: number): void {
    this.chads.push(point);
    this.occupied[point] -= units;
    for (let least = 2; least <= units; least *= 2) {
      const occupied = this.occupiedFor?.[least as 2 | 4];
      if (occupied) occupied[point] -= units;
    }
  }
}

/** Unless `complete`, values whose spilling could relieve no point are left out, which changes no answer. */
export function valueProblem(
  model: SpillModel,
  bank: Bank,
  complete: boolean,
  nameOf: (value: Value) => string,
): ValueProblem {
  const { ranges } = model;
  const { demand } = ranges;
  const base = demand.bankBase[bank];
  const candidate = findCandidates(model, bank, complete);
  const variableOf = ints(candidate.length);
  const values = new IntList();
  for (let value = 0; value < candidate.length; value++) {
    variableOf[value] = candidate[value] ? values.length : NONE;
    if (candidate[value]) values.push(value);
  }
  const owners = ints(ranges.segmentCount);
  for (let segment = 0; segment < owners.length; segment++) owners[segment] = variableOf[ranges.segmentValue[segment]];
  const segments = groupByKey(owners, values.length);

  const count = values.length + model.unpaid[bank];
  const weights = floats(count).fill(model.savePrice, values.length);
  spillWeights(model, variableOf, weights);
  const shapes = new Shapes(model, base, occupiedIn(model, bank), occupiedForWidths(model, bank));
  const widths = shapes.occupiedFor && bytes(count).fill(1);
  if (widths) values.view().forEach((value, variable) => (widths[variable] = ranges.valueUnits[value]));
  const runStart = ints(count + 1);
  const chadStart = ints(count + 1);
  for (let variable = 0; variable < count; variable++) {
    if (variable >= values.length) shapes.addRun(0, demand.pointCount);
    else
      for (let at = segments.start[variable]; at < segments.start[variable + 1]; at++)
        shapes.addSegment(segments.members[at]);
    shapes.firstRun = runStart[variable + 1] = shapes.runTo.length;
    chadStart[variable + 1] = shapes.chads.length;
  }
  return {
    values: values.view(),
    problem: {
      bank: model.target.banks[bank].name,
      registers: countBits(demand.usable[bank]),
      parents: pointTree(model),
      occupied: shapes.occupied,
      weights,
      runStart,
      runFrom: shapes.runFrom.view(),
      runTo: shapes.runTo.view(),
      chadStart,
      chads: shapes.chads.view(),
      widths,
      occupiedFor: shapes.occupiedFor,
      variableName: (variable) =>
        variable < values.length ? nameOf(values.items[variable]) : `callee-saved ${variable - values.length + 1}`,
    },
  };
}
