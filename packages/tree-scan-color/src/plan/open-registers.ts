import { countBits, ints } from '@spillway/ir/internal';
import type { Subject } from '../subject.js';

/** For each bank, the registers that cost nothing more: all but the callee-saved ones that the pressure does not need. */
export function openRegisters({ fn, target, ranges, residency }: Subject): Int32Array {
  const { demand, gapFrom, gapTo } = ranges;
  const change = ints(demand.occupied.length + 1);
  for (let gap = 0; gap < ranges.gapCount; gap++) {
    change[gapFrom[gap]] += residency.kept[gap];
    change[gapTo[gap]] -= residency.kept[gap];
  }
  const open = ints(target.banks.length);
  for (let point = 0, live = 0; point < demand.occupied.length;) {
    const bank = demand.bankBase.indexOf(point);
    let peak = 0;
    for (const end = point + demand.pointCount; point < end; point++) {
      live += change[point];
      peak = Math.max(peak, live + demand.occupied[point]);
    }
    let closed = target.conventions[fn.convention].calleeSaved[bank] & demand.usable[bank] & ~demand.touched[bank];
    while (closed !== 0 && countBits(demand.usable[bank] & ~closed) < peak) closed &= closed - 1;
    open[bank] = demand.usable[bank] & ~closed;
  }
  return open;
}
