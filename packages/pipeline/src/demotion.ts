import type { Allocation } from '@spillway/ir';
import { restoreAllocation } from '@spillway/spill-code';
import { withConstraintsRestored } from './constraints/index.js';
import { progressOf } from './progress.js';
import { need, type AllocationState, type SpillSummary } from './state.js';

/** Adds what the demoted variables cost. No solver weighed them, so nothing is proven of the whole. */
export function withDemotionCost({ demotion }: AllocationState, spills: SpillSummary): SpillSummary {
  if (!demotion) return spills;
  const summary: SpillSummary = {
    ...spills,
    spillCost: spills.spillCost + demotion.cost,
    lowerBound: 0,
    status: 'feasible',
  };
  return spills.placedCost === undefined ? summary : { ...summary, placedCost: spills.placedCost + demotion.cost };
}

/** A copy that outlives the scratch memory. */
export function detached({ operandLocations, instructionFates, editStart, slots, edits }: Allocation): Allocation {
  return {
    operandLocations: operandLocations.slice(),
    instructionFates: instructionFates.slice(),
    editStart: editStart.slice(),
    slots,
    edits,
  };
}

function withoutDemotion(state: AllocationState): AllocationState {
  const { demotion, target } = state;
  if (!demotion || demotion.allocation) return state;
  const allocation = need(state, 'allocation');
  return {
    ...state,
    fn: demotion.original,
    allocation: restoreAllocation(demotion, target, allocation),
    demotion: { ...demotion, allocation },
  };
}

/** A coloured state with the function and the allocation as the client numbers them. */
export function restored(state: AllocationState): AllocationState {
  return withConstraintsRestored(withoutDemotion(state));
}

/** A demoted variable counts as live throughout, since finding out where it is would take too long. */
export function maxliveOf(state: AllocationState): number {
  return progressOf(state)?.outline?.maxlive ?? need(state, 'model').maxlive + (state.demotion?.variableCount ?? 0);
}
