import {
  GapEnd,
  isDefinedByTerminator,
  makePlacement,
  Saved,
  type Placement,
  type SpillModel,
} from '@spillway/spill-model';

/**
 * Stores each spilled value at its definition and reloads it for its uses. Two references in a block share a register
 * when no point between them is tight.
 */
export function spillEverywhere(model: SpillModel, spilled: Uint8Array): Placement {
  const { ranges, tightBefore } = model;
  const { gapStart, gapEnd, gapFrom, gapTo } = ranges;

  const { kept, saved } = makePlacement(model);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const value = ranges.segmentValue[segment];
    if (!spilled[value] || isDefinedByTerminator(model, segment)) continue;
    const entering = segment < ranges.entrySegmentEnd[ranges.segmentBlock[segment]];
    const first = gapStart[segment];
    for (let gap = first; gap < gapStart[segment + 1]; gap++) {
      const fits = tightBefore[gapFrom[gap]] === tightBefore[gapTo[gap]];
      const inRegister = gap === first ? !entering : gapEnd[gap - 1] !== GapEnd.MemoryUse || kept[gap - 1];
      kept[gap] = fits && inRegister && gapEnd[gap] !== GapEnd.Exit ? 1 : 0;
    }
    if (!model.recipes[value]) saved[segment] = entering ? Saved.OnEntry | Saved.Within : Saved.Within;
  }
  return { kept, saved };
}
