/** Chooses among whole allocations, by what their finished code costs. */
import { withTemporaries } from '@spillway/arrays';
import type { Allocation } from '@spillway/ir';
import type { SpilledFunction } from '@spillway/liveness';
import { finishSpilling, type PricedPlacement } from '@spillway/spill-code';
import { codeCost, contentsOf, scoreOf, type SpillModel } from '@spillway/spill-model';
import { colorByTreeScan, type ColorOptions } from '@spillway/tree-scan-color';

const TRIAL_COLORING: ColorOptions = { rounds: 1, refinement: 2 };

function score(spilled: SpilledFunction, allocation: Allocation): number {
  const { fn, target, flow, residency } = contentsOf(spilled);
  return scoreOf(codeCost(fn, target, allocation, flow), residency.objective);
}

function cheapest<Item>(items: readonly Item[], costOf: (item: Item) => number): Item {
  if (items.length === 1) return items[0];
  const costs = items.map((item) => withTemporaries(() => costOf(item)));
  return items[costs.indexOf(Math.min(...costs))];
}

export function bestColoring(spilled: SpilledFunction, colorings: readonly ColorOptions[]): Allocation {
  const allocations = colorings.map((options) => colorByTreeScan(spilled, options));
  return cheapest(allocations, (allocation) => score(spilled, allocation));
}

/** The price of a placement knows nothing of moves, jumps or encodings, so each is coloured on trial. */
export function bestPlacement(model: SpillModel, placements: readonly PricedPlacement[]): PricedPlacement {
  const isSame = (a: Uint8Array, b: Uint8Array): boolean => a.every((item, at) => item === b[at]);
  const distinct = placements.filter(
    ({ kept, saved }, at) =>
      !placements.slice(0, at).some((other) => isSame(other.kept, kept) && isSame(other.saved, saved)),
  );
  return cheapest(distinct, (placement) => {
    const spilled = finishSpilling(model, placement);
    return score(spilled, colorByTreeScan(spilled, TRIAL_COLORING));
  });
}
