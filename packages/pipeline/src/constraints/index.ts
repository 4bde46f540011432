import { need, type AllocationState } from '../state.js';
import { lowerConstraints } from './lower.js';
import { Restorer } from './restore.js';
import { computeStackMaps } from './stack-maps.js';

/** A validated state whose function has only the constraints that the passes know. */
export function withConstraintsLowered(state: AllocationState, mayFold: boolean): AllocationState {
  const lowering = state.lowering ? undefined : lowerConstraints(state.fn, state.target, mayFold);
  return lowering ? { ...state, fn: lowering.fn, lowering } : state;
}

/** A coloured state with the client's own function again, and with its stack maps. */
export function withConstraintsRestored(state: AllocationState): AllocationState {
  const { lowering, target } = state;
  if (!lowering || lowering.allocation) return state;
  const { original, fn, rewrite } = lowering;
  const lowered = need(state, 'allocation');
  const restored = rewrite ? new Restorer(original, fn, rewrite, target, lowered).run() : lowered;
  const stackMaps = computeStackMaps(original, target, restored);
  const allocation = stackMaps.length > 0 ? { ...restored, stackMaps } : restored;
  return { ...state, fn: original, allocation, lowering: { ...lowering, allocation: lowered } };
}
