import { NONE } from '@spillway/ir';
import { copyOfInts, countBits, ints } from '@spillway/ir/internal';
import { peakPressure, pressureOfGaps } from '@spillway/liveness/internal';
import type { Subject } from '../subject.js';

/** For each bank, the registers that cost nothing more: all but the callee-saved ones that the pressure does not need. */
export function openRegisters({ fn, target, flow, ranges, residency }: Subject): Int32Array {
  const { usable, touched, operandBank, operandMask } = ranges.demand;
  const pressure = pressureOfGaps(ranges, residency.kept);
  const { firstPoint, bankBase, occupied } = ranges.demand;
  // The entry of a sealed block counts as full only to keep values out of registers there.
  for (const block of fn.edgeUnsplittable.includes(1) ? flow.tree.preorder : []) {
    for (const base of bankBase)
      if (base >= 0) pressure[base + firstPoint[block]] -= occupied[base + firstPoint[block]];
  }
  // Registers that narrow classes accept are opened first, or such an operand might force one more open.
  const versatile = copyOfInts(usable);
  for (let operand = 0; operand < operandMask.length; operand++) {
    if (fn.operandFixed[operand] === NONE) versatile[operandBank[operand]] &= operandMask[operand];
  }
  const open = ints(usable.length);
  for (let bank = 0; bank < open.length; bank++) {
    const peak = peakPressure(ranges, pressure, bank);
    let closed = target.conventions[fn.convention].calleeSaved[bank] & usable[bank] & ~touched[bank];
    while (closed !== 0 && countBits(usable[bank] & ~closed) < peak) {
      const choices = closed & versatile[bank] || closed;
      closed &= ~(choices & -choices);
    }
    open[bank] = usable[bank] & ~closed;
  }
  return open;
}
