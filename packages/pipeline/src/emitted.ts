import { bytes, ints } from '@spillway/arrays';
import { NONE, OperandFlag, type Value } from '@spillway/ir';
import type { SpilledFunction } from '@spillway/liveness';
import { contentsOf, GapEnd, Saved, type PlacedFunction } from '@spillway/spill-model';
import type { Trace } from '@spillway/tree-scan-color/internal';
import { need, type AllocationState } from './state.js';

/** What the direct scan did, in the gaps of the staged model, for a report to show. It is not meant to be coloured. */
export function emittedSpills(state: AllocationState, { arrived, leaving, slotOf }: Trace): SpilledFunction {
  const staged = contentsOf(need(state, 'spilled'));
  const { fn, ranges } = staged;
  const { variable } = need(state, 'ssa');
  const variableOf = (value: Value): Value => (variable[value] === NONE ? value : variable[value]);
  const kept = bytes(ranges.gapCount);
  const saved = bytes(ranges.segmentCount);
  for (const block of staged.flow.tree.preorder) {
    const end = fn.operandStart[fn.instructionStart[block + 1]];
    for (let use = fn.operandStart[fn.instructionStart[block]]; use < end; use++) {
      if (fn.operandFlags[use] & OperandFlag.Def || fn.operandValue[use] === NONE) continue;
      const gap = ranges.gapBefore[use];
      kept.fill(arrived[use], ranges.gapEnd[gap] === GapEnd.MemoryUse ? gap - 1 : gap, gap + 1);
    }
  }
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const own = variableOf(ranges.segmentValue[segment]);
    if (slotOf[own] !== NONE) saved[segment] = Saved.Within;
    if (!leaving[ranges.segmentBlock[segment]].includes(own)) continue;
    for (let gap = ranges.gapStart[segment + 1] - 1; gap >= ranges.gapStart[segment]; gap--) {
      if (ranges.gapEnd[gap] < GapEnd.Border) break;
      kept[gap] = 1;
    }
  }
  const slots = ints(fn.valueCount).map((_, value) => slotOf[variableOf(value)]);
  const emitted: PlacedFunction = { ...staged, residency: { ...staged.residency, kept, saved, slotOf: slots } };
  return emitted;
}
