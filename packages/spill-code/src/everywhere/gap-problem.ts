import { floats, IntList, ints } from '@spillway/arrays';
import type { Bank } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import { usePrice, type SpillModel } from '@spillway/spill-model';
import type { SpillProblem } from '@spillway/spill-problem';
import { occupiedForWidths, occupiedIn } from './occupied.js';

export interface GapProblem {
  readonly problem: SpillProblem;
  /** The gap of each variable. */
  readonly gaps: Int32Array;
}

/**
 * One bank of a function for the solvers that need a basic block without holes. The blocks are laid end to end, and
 * each gap is an interval that weighs one reload in its block. Stores and callee-saved registers have no price here.
 */
export function gapProblem(model: SpillModel, bank: Bank, unweighted: boolean): GapProblem {
  const { demand, gapStart, gapFrom, gapTo, gapEnd, segmentCount, segmentValue, segmentBlock, gapCount } = model.ranges;
  const base = demand.bankBase[bank];
  const gaps = new IntList();
  const weights = floats(gapCount);
  for (let segment = 0; segment < segmentCount; segment++) {
    if (model.ranges.valueBank[segmentValue[segment]] !== bank) continue;
    for (let gap = gapStart[segment]; gap < gapStart[segment + 1]; gap++) {
      if (gapFrom[gap] === gapTo[gap]) continue;
      const price = Math.max(usePrice(model, segmentValue[segment], gapEnd[gap]), 1e-3);
      weights[gaps.length] = unweighted ? 1 : price * model.blockWeight[segmentBlock[segment]];
      gaps.push(gap);
    }
  }
  const occupiedFor = occupiedForWidths(model, bank);
  return {
    gaps: gaps.view(),
    problem: {
      bank: model.target.banks[bank].name,
      registers: countBits(demand.usable[bank]),
      parents: ints(demand.pointCount).map((_, point) => point - 1),
      occupied: occupiedIn(model, bank),
      weights: weights.subarray(0, gaps.length),
      runStart: ints(gaps.length + 1).map((_, variable) => variable),
      runFrom: gaps.view().map((gap) => gapFrom[gap] - base),
      runTo: gaps.view().map((gap) => gapTo[gap] - base),
      chadStart: ints(gaps.length + 1),
      chads: ints(0),
      widths: occupiedFor && Uint8Array.from(gaps.view(), (gap) => model.ranges.gapUnits[gap]),
      occupiedFor,
    },
  };
}
