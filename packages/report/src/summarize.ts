import { maxliveOf, need, type AllocationState } from '@spillway/pipeline';
import { codeCost, type CodeCost } from '@spillway/spill-model';
import { examine, type SummaryOptions } from './examine.js';

/** One function's part of a report. It is plain data, so a worker can make it, and the state need not be kept. */
export interface FunctionSummary {
  readonly name: string;
  /** Its source file, to tell functions of one name apart. */
  readonly file?: string;
  readonly instructions: number;
  readonly maxlive: number;
  /** That of the placed stores and reloads where the preset places them, otherwise that of the solver's choice. */
  readonly cost: number;
  readonly lowerBound: number;
  /** What the cost and the bound speak of, as in the pipeline's `SpillSummary`. */
  readonly model: string;
  /** What the finished code costs, moves and encodings included. */
  readonly codeCost?: CodeCost;
  /** Opaque, and only for `renderReport` of the same version. */
  readonly detail: string;
}

/** Takes a state that has been through the `color` pass. Allocate with `bound: true` to get a useful lower bound. */
export function summarizeFunction(state: AllocationState, options: SummaryOptions = {}): FunctionSummary {
  const { model, spillCost, lowerBound, placedCost, placedLowerBound = 0 } = need(state, 'spills');
  const file = options.source?.start?.file;
  return {
    name: options.source?.name ?? state.fn.name,
    ...(file === undefined ? {} : { file }),
    instructions: state.fn.instructionCount,
    maxlive: maxliveOf(state),
    ...(placedCost === undefined || (state.direct && model === 'spill-everywhere')
      ? { model, cost: spillCost, lowerBound }
      : { model: 'loads-and-stores', cost: placedCost, lowerBound: placedLowerBound }),
    codeCost: codeCost(state.fn, state.target, need(state, 'allocation')),
    detail: JSON.stringify(examine(state, options).detail),
  };
}
