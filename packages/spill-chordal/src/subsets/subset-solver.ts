import {
  type Choice,
  type Condition,
  type ExactSolver,
  defineExactSolver,
  Fate,
  type Overload,
  type SolveOptions,
  SolverRefusal,
  type SpillProblem,
} from '@spillway/spill-problem';
import { type Bag, fillBags } from './bags.js';
import { runSubsetProgram, type StateSpace, subsetCount } from './subset-program.js';

/** For each independent part, at effort 1. */
const STEP_BUDGET = 2e8;
const TABLE_BUDGET = 2 ** 24;
const MEMBER_BUDGET = 2 ** 22;
/** Effort raises the budget for tables no further than this, 1 GiB. */
const TABLE_LIMIT = 2 ** 27;
/** Setting up a bag takes about as long as this many steps. */
const STEPS_PER_BAG = 150;

interface Plan {
  readonly bags: Bag[];
  readonly space: StateSpace;
  readonly steps: number;
}

/** A solver that runs the subset program over the given states, once it has counted them and found them affordable. */
export function subsetSolver(
  name: string,
  requires: readonly Condition[],
  statesOf: (bags: readonly Bag[]) => StateSpace,
): ExactSolver {
  /** The plan, or what is over budget. */
  function plan(overload: Overload, problem: SpillProblem, { effort = 1 }: SolveOptions): Plan | string {
    const bags = fillBags(problem, overload, MEMBER_BUDGET);
    if (!bags) return `more than ${MEMBER_BUDGET} pairs of a point and a variable`;
    const space = statesOf(bags);
    let steps = 0;
    let entries = 0;
    for (const bag of bags) {
      steps += stateCount(bag, space) * (1 + bag.children.length);
      entries += subsetCount(bag.shared.length, space.longest.get(bag)!);
    }
    const mostEntries = Math.min(TABLE_BUDGET * effort, TABLE_LIMIT);
    if (!(steps <= STEP_BUDGET * effort))
      return `${roughly(steps)} steps, over its budget of ${roughly(STEP_BUDGET * effort)}`;
    if (entries > mostEntries)
      return `${roughly(8 * entries)} bytes of tables, over its budget of ${roughly(8 * mostEntries)}`;
    return { bags, space, steps: steps + STEPS_PER_BAG * bags.length };
  }

  return defineExactSolver({
    name,
    requires,
    presolve: 'parts',
    keepsNothing: true,
    choose(overload, part, options): Choice {
      const planned = plan(overload, part, options);
      if (typeof planned === 'string') {
        throw new SolverRefusal('budget', `${name} would need ${planned}; use auto or ilp, or raise the effort`);
      }
      const { bags, space } = planned;
      return { fates: runSubsetProgram(bags, space, overload.weights, overload.candidateCount), bound: Infinity };
    },
    estimateWork(overload, problem, options): number {
      const planned = plan(overload, problem, options);
      return typeof planned === 'string' ? Infinity : planned.steps;
    },
  });
}

/** At least the number of states that the program visits at a bag. */
function stateCount(bag: Bag, space: StateSpace): number {
  const all = subsetCount(bag.members.length, space.longest.get(bag)!);
  if (space.lists !== Fate.Kept) return all;
  const relieving = bag.need + bag.room;
  return Math.min(all, subsetCount(relieving, bag.room) * 2 ** (bag.members.length - relieving));
}

function roughly(count: number): string {
  return count < Infinity ? count.toExponential(1) : 'more than 1e+308';
}
