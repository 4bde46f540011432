import { copyOfBytes, copyOfInts, withTemporaries } from '@spillway/arrays';
import { NONE, OperandFlag } from '@spillway/ir';
import type { SpilledFunction } from '@spillway/liveness';
import { checkPlacement, GapEnd, type PlacedFunction, type Placement, type SpillModel } from '@spillway/spill-model';
import { assignSlots } from './slots.js';

/** Where the last step of a recipe is not emitted, the step before it may have lost its only use. */
function withoutUnusedSteps({ fn, ranges, recipes }: SpillModel, placement: Placement): Placement {
  let { kept } = placement;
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
    if (followsDefinition && ranges.gapEnd[gap] === GapEnd.Use && ranges.gapAfter[use] === NONE) {
      if (kept === placement.kept) kept = copyOfBytes(kept);
      kept[gap] = 0;
    }
  }
  return { kept, saved: placement.saved };
}

/** Checks that the placement fits, gives out the slots and makes the function ready for colouring. */
export function finishSpilling(
  model: SpillModel,
  placement: Placement,
  { shareSlots = true }: { shareSlots?: boolean } = {},
): SpilledFunction {
  const emitted = withoutUnusedSteps(model, placement);
  const peak = withTemporaries(() => checkPlacement(model, emitted), copyOfInts);
  const { slotOf, slots, transferSlots } = withTemporaries(
    () => assignSlots(model, emitted, shareSlots),
    ({ slotOf, slots, transferSlots }) => ({ slotOf: copyOfInts(slotOf), slots, transferSlots }),
  );
  const { fn, target, flow, ranges, recipes, web, frameless, savePrice, objective } = model;
  const { kept, saved } = emitted;
  const residency = { kept, saved, peak, recipes, web, slotOf, transferSlots, slots, frameless, savePrice, objective };
  const placed: PlacedFunction = { fn, target, flow, ranges, residency };
  return placed;
}
