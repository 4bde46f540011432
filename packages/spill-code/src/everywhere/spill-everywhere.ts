import { NONE } from '@spillway/ir';
import { bytes, countBits, ints } from '@spillway/ir/internal';
import { GapEnd, Saved } from '@spillway/liveness/internal';
import { isDefinedByTerminator, type Placement, type SpillModel } from '../model.js';

/** For each point, how many points before it would be overfull with every gap kept and no register newly saved. */
function countOverfull({ ranges: { demand }, pressure, unsaved }: SpillModel): Int32Array {
  const before = ints(pressure.length + 1);
  const limits = ints(pressure.length / demand.pointCount);
  demand.bankBase.forEach((base, bank) => {
    if (base !== NONE) limits[base / demand.pointCount] = countBits(demand.usable[bank]) - unsaved[bank];
  });
  for (let part = 0, point = 0; part < limits.length; part++) {
    for (const end = point + demand.pointCount; point < end; point++) {
      before[point + 1] = before[point] + (pressure[point] > limits[part] ? 1 : 0);
    }
  }
  return before;
}

export function keepEverything({ ranges }: SpillModel): Placement {
  return { kept: bytes(ranges.gapCount).fill(1), saved: bytes(ranges.segmentCount) };
}

/**
 * Stores each spilled value at its definition and reloads it for its uses. Two references in a block share a register
 * when no point between them could be overfull.
 */
export function spillEverywhere(model: SpillModel, spilled: Uint8Array): Placement {
  const { ranges } = model;
  const { gapStart, gapEnd, gapFrom, gapTo } = ranges;
  const overfullBefore = countOverfull(model);
  const { kept, saved } = keepEverything(model);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const value = ranges.segmentValue[segment];
    if (!spilled[value] || isDefinedByTerminator(model, segment)) continue;
    const entering = segment < ranges.entrySegmentEnd[ranges.segmentBlock[segment]];
    const first = gapStart[segment];
    for (let gap = first; gap < gapStart[segment + 1]; gap++) {
      const fits = overfullBefore[gapFrom[gap]] === overfullBefore[gapTo[gap]];
      const inRegister = gap === first ? !entering : gapEnd[gap - 1] !== GapEnd.MemoryUse || kept[gap - 1];
      kept[gap] = fits && inRegister && gapEnd[gap] !== GapEnd.Exit ? 1 : 0;
    }
    if (!model.recipes[value]) saved[segment] = entering ? Saved.OnEntry | Saved.Within : Saved.Within;
  }
  return { kept, saved };
}
