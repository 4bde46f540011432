import {
  boundPlacement,
  buildCutGraph,
  chooseSpills,
  placeAround,
  placeByAuction,
  placeEverywhere,
  type CutGraph,
  type Placement,
  type SpillChoice,
  type SpillModel,
} from '@spillway/spill-code';
import { placementCost } from '@spillway/spill-model';
import { SolverRefusal, type SolveOptions } from '@spillway/spill-problem';
import { bestPlacement } from './candidates.js';
import { withDemotionCost } from './demotion.js';
import { isBuiltIn, QUICK_AUCTION, type Strategy } from './presets.js';
import { need, type AllocationState, type Pass, type SpillSummary } from './state.js';

export interface Spills {
  readonly placement: Placement;
  readonly spills: SpillSummary;
}

function firstChoice(
  model: SpillModel,
  { solvers }: Strategy,
  options: SolveOptions,
  nameOf: (value: number) => string,
): [SpillChoice, string] {
  for (let at = 0; ; at++) {
    try {
      return [
        chooseSpills(model, solvers[at], { ...options, trusted: isBuiltIn(solvers[at]) }, nameOf),
        solvers[at].name,
      ];
    } catch (error) {
      if (!(error instanceof SolverRefusal)) throw error;
      if (at + 1 < solvers.length) continue;
      const advice = `To let another solver take such functions, name it second, as in "${solvers[at].name},greedy"`;
      throw new SolverRefusal(
        error.reason,
        `function ${model.fn.name}: ${error.message.replace(/\.$/, '')}. ${advice}`,
      );
    }
  }
}

export function summaryOfPlacement(algorithm: string, cost: number): SpillSummary {
  const status = cost === 0 ? 'optimal' : 'feasible';
  return { model: 'loads-and-stores', algorithm, spillCost: cost, lowerBound: 0, status, placedCost: cost };
}

/** A `spill` pass that lets `place` choose the gaps to keep. The placement is checked and priced. */
export function spillPass(algorithm: string, place: (model: SpillModel) => Placement): Pass {
  return {
    name: 'spill',
    run(state: AllocationState): AllocationState {
      const model = need(state, 'model');
      const placement = place(model);
      const spills = withDemotionCost(state, summaryOfPlacement(algorithm, placementCost(model, placement)));
      return { ...state, placement, spills };
    },
  };
}

/** Decides where each value is in a register, by a solver, by auction, or by both with the better code kept. */
export function spill(
  model: SpillModel,
  strategy: Strategy,
  options: SolveOptions,
  nameOf: (value: number) => string,
  graph: CutGraph | undefined = strategy.placesSolution ? buildCutGraph(model) : undefined,
): Spills {
  // A solver's values cross a junction in memory, which would cost an interpreter all its state at each step.
  if (strategy.direct && model.ranges.junctions.length > 0) {
    const placement = placeByAuction(model, QUICK_AUCTION);
    return { placement, spills: summaryOfPlacement('auction', placement.cost) };
  }
  const auctioned = strategy.auction && placeByAuction(model, strategy.auction, graph);
  if (auctioned && strategy.solvers.length === 0)
    return { placement: auctioned, spills: summaryOfPlacement('auction', auctioned.cost) };
  const [choice, algorithm] = firstChoice(model, strategy, options, nameOf);
  const spills: SpillSummary = {
    model: choice.over === 'gaps' ? 'gaps' : 'spill-everywhere',
    algorithm,
    spillCost: choice.cost,
    lowerBound: choice.lowerBound,
    status: choice.optimal ? 'optimal' : 'feasible',
  };
  if (!strategy.placesSolution) return { placement: placeEverywhere(model, choice), spills };
  const solved = placeAround(model, choice, graph);
  const placement = auctioned
    ? bestPlacement(model, [solved, auctioned, placeByAuction(model, QUICK_AUCTION, graph)])
    : solved;
  return { placement, spills: { ...spills, placedCost: placement.cost } };
}

/** A placement counts as optimal when it is this close to the bound, relative to its cost. */
const TOLERANCE = 1e-9;

/** Adds a proven bound on the cost of placed stores and reloads, where the summary has such a cost. */
export function withBound(state: AllocationState, { effort = 1 }: SolveOptions): SpillSummary {
  const spills = need(state, 'spills');
  const { placedCost } = spills;
  if (placedCost === undefined) return spills;
  const placedLowerBound = state.demotion
    ? 0
    : boundPlacement(need(state, 'model'), placedCost, Math.ceil(32 * effort), state.cutGraph);
  if (spills.model !== 'loads-and-stores') return { ...spills, placedLowerBound };
  const optimal = placedLowerBound >= placedCost * (1 - TOLERANCE);
  return {
    ...spills,
    placedLowerBound,
    lowerBound: optimal ? placedCost : placedLowerBound,
    status: optimal ? 'optimal' : 'feasible',
  };
}
