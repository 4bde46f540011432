import { InputError, NONE, type MachineFunction, type Target } from '@spillway/ir';
import { bytes, countBits, ints } from '@spillway/ir/internal';
import { analyzeControlFlow, computeLiveSets, type SpilledFunction } from '@spillway/liveness';
import { buildLiveRanges, endPoint, findWebs, pressureOfGaps } from '@spillway/liveness/internal';

/** Readies for colouring a valid SSA function that you have spilled yourself. Refuses one whose pressure does not fit. */
export function withoutSpills(fn: MachineFunction, target: Target): SpilledFunction {
  const flow = analyzeControlFlow(fn);
  const ranges = buildLiveRanges(fn, target, flow, computeLiveSets(fn, flow));
  const { demand } = ranges;
  const pressure = pressureOfGaps(ranges);
  demand.bankBase.forEach((base, bank) => {
    const registers = countBits(demand.usable[bank]);
    for (const block of base === NONE ? [] : flow.tree.preorder) {
      const points = pressure.subarray(base + demand.firstPoint[block], base + endPoint(fn, demand, block));
      const point = points.findIndex((wanted) => wanted > registers);
      if (point === NONE) continue;
      const place = `block ${fn.blockNames[block] ?? block}, ${point === 0 ? 'on entry' : `instruction ${(point - 1) >> 1}`}`;
      const cause = `${points[point]} registers of bank ${target.banks[bank].name} are needed and there are ${registers}`;
      throw new InputError(`function ${fn.name}, ${place}: ${cause}; spill first`);
    }
  });
  const recipes = new Array<undefined>(fn.valueCount).fill(undefined);
  const residency = {
    kept: bytes(ranges.gapCount).fill(1),
    saved: bytes(ranges.segmentCount),
    recipes,
    web: findWebs(fn, target, flow, ranges, recipes, undefined),
    slotOf: ints(fn.valueCount).fill(NONE),
    transferSlots: new Map<number, number>(),
    slots: [],
    frameless: bytes(fn.blockCount),
    savePrice: target.costs.load + target.costs.store,
  };
  return { fn, target, flow, ranges, residency };
}
