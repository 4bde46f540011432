import { NONE, registerName, registersToSave, type Instruction } from '@spillway/ir';
import { maxliveOf, need, type AllocationState } from '@spillway/pipeline';
import type { FunctionDetail } from './detail.js';
import { Listing } from './listing.js';
import { describeBanks, describeValues, wideValues } from './values.js';

/** One function's part of a report. It is plain data, so a worker can make it, and the state need not be kept. */
export interface FunctionSummary {
  readonly name: string;
  readonly instructions: number;
  readonly maxlive: number;
  /** That of the placed stores and reloads where the preset places them, otherwise that of the solver's choice. */
  readonly cost: number;
  readonly lowerBound: number;
  /** What the cost and the bound speak of, as in the pipeline's `SpillSummary`. */
  readonly model: string;
  /** Opaque, and only for `renderReport` of the same version. */
  readonly detail: string;
}

export interface SummaryOptions {
  /** Text to show after an instruction, such as its immediates, which the allocator never sees. */
  readonly annotate?: (instruction: Instruction) => string;
}

function detailOf(state: AllocationState, { annotate = () => '' }: SummaryOptions): FunctionDetail {
  const { fn, target } = state;
  const listing = new Listing(state, annotate);
  const values = describeValues(state);
  const spills = values.flatMap(([, , , dropped], value) => {
    const spill = listing.spillOf(value);
    return dropped || spill.cost > 0 ? [{ ...spill, cost: Number(spill.cost.toPrecision(4)) }] : [];
  });
  return {
    pointCount: need(state, 'model').ranges.demand.pointCount,
    words: [...listing.words.keys()],
    rows: listing.rows,
    blocks: listing.blocks,
    banks: describeBanks(state),
    values,
    wide: wideValues(state),
    spills: spills.sort((a, b) => b.cost - a.cost),
    savedRegisters: registersToSave(fn, target, need(state, 'allocation')).map((each) => registerName(target, each)),
  };
}

/** The live ranges are those of the function with its demoted variables, so that is the one to list. */
function asColored(state: AllocationState, options: SummaryOptions): [AllocationState, SummaryOptions] {
  if (!state.demotion?.allocation) return [state, options];
  const { fn, allocation, origin } = state.demotion;
  const annotate = (instruction: Instruction): string =>
    origin[instruction] === NONE ? '' : (options.annotate?.(origin[instruction]) ?? '');
  return [{ ...state, fn, allocation }, { annotate }];
}

/** Takes a state that has been through the `color` pass. Allocate with `bound: true` to get a useful lower bound. */
export function summarizeFunction(state: AllocationState, options: SummaryOptions = {}): FunctionSummary {
  const { model, spillCost, lowerBound, placedCost, placedLowerBound = 0 } = need(state, 'spills');
  return {
    name: state.fn.name,
    instructions: state.fn.instructionCount,
    maxlive: maxliveOf(state),
    ...(placedCost === undefined
      ? { model, cost: spillCost, lowerBound }
      : { model: 'loads-and-stores', cost: placedCost, lowerBound: placedLowerBound }),
    detail: JSON.stringify(detailOf(...asColored(state, options))),
  };
}
