import { NONE, type Bank, type Value } from '@spillway/ir';
import { bytes, countBits } from '@spillway/ir/internal';
import { peakPressure } from '@spillway/liveness/internal';
import type { SolveOptions, SpillProblem, SpillSolution, SpillSolver } from '@spillway/spill-problem';
import { gapProblem } from './everywhere/gap-problem.js';
import { valueProblem } from './everywhere/value-problem.js';
import type { SpillModel } from './model.js';

/** What a solver chose for a whole function. */
export interface SpillChoice {
  /** Whether the variables were SSA values or gaps. */
  readonly over: 'values' | 'gaps';
  /** 1 for each value, or each gap, that is spilled. */
  readonly spilled: Uint8Array;
  readonly cost: number;
  readonly lowerBound: number;
  readonly optimal: boolean;
}

/** The banks that want more registers than come free. */
function crowdedBanks(model: SpillModel): Bank[] {
  const { bankBase, usable } = model.ranges.demand;
  const banks: Bank[] = [];
  for (let bank = 0; bank < bankBase.length; bank++) {
    if (
      bankBase[bank] !== NONE &&
      peakPressure(model.ranges, model.pressure, bank) > countBits(usable[bank]) - model.unsaved[bank]
    )
      banks.push(bank);
  }
  return banks;
}

/** Gives the solver each crowded bank, as values where its theorem allows trees and holes, and otherwise as gaps. */
export function chooseSpills(
  model: SpillModel,
  solver: SpillSolver,
  options: SolveOptions = {},
  nameOf: (value: Value) => string = String,
): SpillChoice {
  const over = solver.requires.includes('basic-block') || solver.requires.includes('no-holes') ? 'gaps' : 'values';
  const spilled = bytes(over === 'gaps' ? model.ranges.gapCount : model.fn.valueCount);
  const solutions: SpillSolution[] = [];
  function solve(problem: SpillProblem, owners: Int32Array): void {
    const solution = solver.solve(problem, options);
    if (solution.status === 'infeasible')
      throw new Error(`${model.fn.name}: ${solver.name} found no spill set, though spilling everything fits`);
    for (const variable of solution.spilled) if (variable < owners.length) spilled[owners[variable]] = 1;
    solutions.push(solution);
  }
  for (const bank of crowdedBanks(model)) {
    if (over === 'gaps') {
      const { problem, gaps } = gapProblem(model, bank, solver.requires.includes('unweighted'));
      solve(problem, gaps);
    } else {
      const { problem, values } = valueProblem(model, bank, false, nameOf);
      solve(problem, values);
    }
  }
  return {
    over,
    spilled,
    cost: solutions.reduce((sum, { cost }) => sum + cost, 0),
    lowerBound: solutions.reduce((sum, { lowerBound }) => sum + lowerBound, 0),
    optimal: solutions.every(({ status }) => status === 'optimal'),
  };
}

export function droppedGaps({ ranges }: SpillModel, { over, spilled }: SpillChoice): Uint8Array {
  if (over === 'gaps') return spilled;
  const dropped = bytes(ranges.gapCount);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    if (spilled[ranges.segmentValue[segment]]) dropped.fill(1, ranges.gapStart[segment], ranges.gapStart[segment + 1]);
  }
  return dropped;
}

/** The whole spill-everywhere problem of each bank that the function has operands in, in the order of the banks. */
export function spillProblems(model: SpillModel, nameOf: (value: Value) => string = String): SpillProblem[] {
  const banks = model.target.banks.map((_, bank) => bank).filter((bank) => model.ranges.demand.bankBase[bank] !== NONE);
  return banks.map((bank) => valueProblem(model, bank, true, nameOf).problem);
}
