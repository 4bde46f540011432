import { NONE } from '@spillway/ir';
import { countBits, type MaskArray } from '@spillway/ir/internal';
import type { PreparedFunction } from '../prepare.js';

/** For each bank, the registers that cost nothing more: all but the callee-saved ones that the pressure does not need. */
export function openRegisters({ fn, ranges, residency }: PreparedFunction): MaskArray {
  const { masks, usable, calleeSaved, touched, operandBank, operandMask, operandUnits } = ranges.demand;
  // Registers that narrow classes accept are opened first, or such an operand might force one more open.
  const versatile = masks.copy(usable);
  for (let operand = 0; operand < operandMask.length; operand++) {
    if (fn.operandFixed[operand] === NONE)
      versatile[operandBank[operand]] &= masks.unitsIn(operandMask[operand], operandUnits[operand]);
  }
  const open = masks.array(usable.length);
  for (let bank = 0; bank < open.length; bank++) {
    const peak = residency.peak[bank];
    let closed = calleeSaved[bank] & usable[bank] & ~touched[bank];
    while (closed && countBits(usable[bank] & ~closed) < peak) {
      const choices = closed & versatile[bank] || closed;
      closed &= ~(choices & -choices);
    }
    open[bank] = usable[bank] & ~closed;
  }
  return open;
}
