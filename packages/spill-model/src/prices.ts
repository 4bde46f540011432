import { InstructionFlag, type Value } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import { checkPlacement } from './check-placement.js';
import type { Segment } from './ids.js';
import { GapEnd } from './live-ranges.js';
import type { SpillModel } from './model.js';
import { Saved, type Placement } from './placement.js';
import { recipeCost } from './recipes.js';

/** The price of bringing the value back into a register, once. */
export function reloadPrice({ fn, target, recipes }: SpillModel, value: Value): number {
  const recipe = recipes[value];
  return recipe ? recipeCost(fn, target, recipe) : target.costs.load;
}

/** The price, for one execution, of dropping a gap that ends in a use. A memory operand saves the instruction. */
export function usePrice(model: SpillModel, value: Value, end: GapEnd): number {
  const price = reloadPrice(model, value);
  const recipe = model.recipes[value];
  const folds =
    end === GapEnd.MemoryUse &&
    (!recipe || model.fn.instructionFlags[recipe[recipe.length - 1]] & InstructionFlag.ConstantLoad);
  return folds ? Math.max(price - model.target.costs.move, price / 2) : price;
}

function costOnEntry(model: SpillModel, { kept, saved }: Placement, segment: Segment): number {
  const { ranges, web, edgeWeight } = model;
  const { incomingStart, incomingEdge } = model.flow.tree.search;
  const { gapStart, segmentValue, sourceStart } = ranges;
  let cost = 0;
  let at = incomingStart[ranges.segmentBlock[segment]];
  for (let link = sourceStart[segment]; link < sourceStart[segment + 1]; link++, at++) {
    const source = ranges.sourceSegment[link];
    const isThere = saved[source] && web[segmentValue[source]] === web[segmentValue[segment]];
    const stores = saved[segment] & Saved.OnEntry && !isThere;
    const reloads = (stores || kept[gapStart[segment]]) && !kept[gapStart[source + 1] - 1];
    const price = (stores ? model.target.costs.store : 0) + (reloads ? reloadPrice(model, segmentValue[source]) : 0);
    cost += price * edgeWeight[incomingEdge[at]];
  }
  return cost;
}

function costWithin(model: SpillModel, { kept, saved }: Placement, segment: Segment): number {
  const { gapStart, gapEnd, segmentValue, segmentBlock, entrySegmentEnd } = model.ranges;
  const value = segmentValue[segment];
  let price = saved[segment] === Saved.Within ? model.target.costs.store : 0;
  const isDefinedHere = segment >= entrySegmentEnd[segmentBlock[segment]];
  if (isDefinedHere && model.recipes[value] && !kept[gapStart[segment]]) price -= reloadPrice(model, value);
  for (let gap = gapStart[segment]; gap < gapStart[segment + 1]; gap++) {
    if (kept[gap] || gapEnd[gap] === GapEnd.Exit) continue;
    if (gapEnd[gap] !== GapEnd.Border || kept[gap + 1]) price += usePrice(model, value, gapEnd[gap]);
  }
  return price * model.blockWeight[segmentBlock[segment]];
}

/** What a placement's stores, reloads and saves cost, by frequency. An update in memory counts as a reload and a store. */
export function placementCost(model: SpillModel, placement: Placement): number {
  const { gapStart, segmentCount, demand } = model.ranges;
  let cost = 0;
  checkPlacement(model, placement).forEach((peak, bank) => {
    cost += Math.max(peak + model.unpaid[bank] - countBits(demand.usable[bank]), 0) * model.savePrice;
  });
  for (let segment = 0; segment < segmentCount; segment++) {
    if (gapStart[segment] === gapStart[segment + 1]) continue;
    cost += costOnEntry(model, placement, segment) + costWithin(model, placement, segment);
  }
  return Math.max(cost, 0);
}
