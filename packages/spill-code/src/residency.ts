import { NONE, OperandFlag } from '@spillway/ir';
import { copyOfInts, withTemporaries } from '@spillway/ir/internal';
import type { SpilledFunction } from '@spillway/liveness';
import { GapEnd } from '@spillway/liveness/internal';
import type { Placement, SpillModel } from './model.js';
import { assignSlots } from './slots.js';

/** Where the last step of a recipe is not emitted, the step before it may have lost its only use. */
function dropUnusedSteps({ fn, ranges, recipes }: SpillModel, kept: Uint8Array): void {
  const { gapStart, definingSegment } = ranges;
  for (let value = 0; value < fn.valueCount; value++) {
    const recipe = recipes[value];
    if (!recipe || recipe.length < 2) continue;
    const segment = definingSegment[value];
    if (gapStart[segment] < gapStart[segment + 1] && kept[gapStart[segment]]) continue;
    const start = fn.operandStart[ranges.definingInstruction[value]];
    const use = fn.operandFlags[start] & OperandFlag.Def ? start + 1 : start;
    const gap = ranges.gapBefore[use];
    const followsDefinition = gap === gapStart[definingSegment[fn.operandValue[use]]];
    if (followsDefinition && ranges.gapEnd[gap] === GapEnd.Use && ranges.gapAfter[use] === NONE) kept[gap] = 0;
  }
}

/** Gives out the slots and makes the function ready for colouring. It takes the placement over. */
export function finishSpilling(
  model: SpillModel,
  placement: Placement,
  { shareSlots = true }: { shareSlots?: boolean } = {},
): SpilledFunction {
  const { fn, target, flow, ranges, recipes, web, frameless, savePrice } = model;
  const { kept, saved } = placement;
  dropUnusedSteps(model, kept);
  const { slotOf, slots, transferSlots } = withTemporaries(
    () => assignSlots(model, placement, shareSlots),
    ({ slotOf, slots, transferSlots }) => ({ slotOf: copyOfInts(slotOf), slots, transferSlots }),
  );
  return {
    fn,
    target,
    flow,
    ranges,
    residency: { kept, saved, recipes, web, slotOf, transferSlots, slots, frameless, savePrice },
  };
}
