import { bytes } from '@spillway/arrays';
import { InputError, NONE, type Bank, type Value } from '@spillway/ir';
import type { SpillModel } from '@spillway/spill-model';
import {
  evaluate,
  SolverRefusal,
  type SolveOptions,
  type SpillProblem,
  type SpillSolution,
  type SpillSolver,
} from '@spillway/spill-problem';
import { gapProblem } from './everywhere/gap-problem.js';
import { valueProblem } from './everywhere/value-problem.js';

export interface ChooseOptions extends SolveOptions {
  /** Skips the proof that the solver's answer fits. `finishSpilling` still checks the placement. */
  readonly trusted?: boolean;
}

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

function tightBanks({ ranges: { demand }, tightBefore }: SpillModel): Bank[] {
  const banks: Bank[] = [];
  for (let bank = 0; bank < demand.bankBase.length; bank++) {
    const base = demand.bankBase[bank];
    if (base !== NONE && tightBefore[base + demand.pointCount] > tightBefore[base]) banks.push(bank);
  }
  return banks;
}

function fits(problem: SpillProblem, { status, spilled }: SpillSolution): boolean {
  const exists = (variable: number): boolean => problem.weights[variable] !== undefined;
  return status !== 'infeasible' && spilled.every(exists) && evaluate(problem, spilled).fits;
}

/** Gives the solver each bank with a tight point, as values where its theorem allows trees and holes, and otherwise as gaps. */
export function chooseSpills(
  model: SpillModel,
  solver: SpillSolver,
  options: ChooseOptions = {},
  nameOf: (value: Value) => string = String,
): SpillChoice {
  const over = solver.requires.includes('basic-block') || solver.requires.includes('no-holes') ? 'gaps' : 'values';
  const spilled = bytes(over === 'gaps' ? model.ranges.gapCount : model.fn.valueCount);
  const solutions: SpillSolution[] = [];
  function solve(problem: SpillProblem, owners: Int32Array): void {
    if (problem.widths && !solver.takesWidths && !options.trusted) {
      const cause = `bank ${problem.bank} has values of several units, and the spiller "${solver.name}" does not say that it takes widths`;
      throw new SolverRefusal('one-unit', cause);
    }
    const solution = solver.solve(problem, options);
    if (!options.trusted && !fits(problem, solution)) {
      const cause = `the spiller "${solver.name}" gave no spill set that fits, though one exists`;
      throw new InputError(`function ${model.fn.name}, bank ${problem.bank}: ${cause}`);
    }
    if (solution.status === 'infeasible')
      throw new Error(`${model.fn.name}: ${solver.name} found no spill set, though spilling everything fits`);
    for (const variable of solution.spilled) if (variable < owners.length) spilled[owners[variable]] = 1;
    solutions.push(solution);
  }
  for (const bank of tightBanks(model)) {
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

export function checkChoice({ fn, ranges }: SpillModel, { over, spilled }: SpillChoice): void {
  if (spilled.length === (over === 'gaps' ? ranges.gapCount : fn.valueCount)) return;
  throw new InputError(`function ${fn.name}: the choice of spills is of another function's model`);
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
