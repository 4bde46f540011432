import { ints } from '@spillway/arrays';
import { NONE, type MachineFunction, type Target } from '@spillway/ir';
import type { SpilledFunction } from '@spillway/liveness';
import { buildSpillModel, checkPlacement, makePlacement, type PlacedFunction } from '@spillway/spill-model';

/** Readies for colouring a valid SSA function that you have spilled yourself. Refuses one whose pressure does not fit. */
export function withoutSpills(fn: MachineFunction, target: Target): SpilledFunction {
  const model = buildSpillModel({ fn }, target, { rematerialize: false, shrinkWrap: false });
  const { flow, ranges, recipes, web, frameless, objective } = model;
  const placement = makePlacement(model);
  const residency = {
    kept: placement.kept,
    saved: placement.saved,
    peak: checkPlacement(model, placement),
    recipes,
    web,
    slotOf: ints(fn.valueCount).fill(NONE),
    transferSlots: new Map<number, number>(),
    slots: [],
    frameless,
    objective,
    savePrice: objective === 'size' ? model.savePrice : target.costs.load + target.costs.store,
  };
  const placed: PlacedFunction = { fn, target: model.target, flow, ranges, residency };
  return placed;
}
