import { ints } from '@spillway/arrays';
import { NONE, OperandFlag, type MachineFunction, type Target, type Value } from '@spillway/ir';
import type { LiveSets } from './live-sets.js';

/** Counts of live values. Fixed and clobbered registers are not counted. */
export interface Pressure {
  /** For each bank, the most values live at once. */
  readonly maxlive: readonly number[];
  /** For each bank and instruction: the values live before it or, if more, those live after it with all it defines. */
  readonly atInstruction: readonly Int32Array[];
}

export function computePressure(fn: MachineFunction, target: Target, { liveOut }: LiveSets): Pressure {
  const { operandStart, operandFlags, operandValue, valueClass } = fn;
  const bankOfClass = target.classes.map(({ bank }) => bank);
  const atInstruction = target.banks.map(() => ints(fn.instructionCount));
  const maxlive = target.banks.map(() => 0);
  const count = ints(maxlive.length);
  // The block, plus one, in which each value is live at the current point.
  const liveMark = ints(fn.valueCount);

  function setLive(value: Value, mark: number, live: boolean): void {
    if (value === NONE || (liveMark[value] === mark) === live) return;
    liveMark[value] = live ? mark : 0;
    const bank = bankOfClass[valueClass[value]];
    count[bank] += live ? 1 : -1;
    if (count[bank] > maxlive[bank]) maxlive[bank] = count[bank];
  }

  function setOperands(instruction: number, role: number, mark: number, live: boolean): void {
    for (let operand = operandStart[instruction]; operand < operandStart[instruction + 1]; operand++) {
      if ((operandFlags[operand] & OperandFlag.Def) === role) setLive(operandValue[operand], mark, live);
    }
  }

  for (let block = 0; block < fn.blockCount; block++) {
    count.fill(0);
    for (let at = liveOut.start[block]; at < liveOut.start[block + 1]; at++)
      setLive(liveOut.values[at], block + 1, true);
    for (
      let instruction = fn.instructionStart[block + 1] - 1;
      instruction >= fn.instructionStart[block];
      instruction--
    ) {
      setOperands(instruction, OperandFlag.Def, block + 1, true);
      for (let bank = 0; bank < count.length; bank++) atInstruction[bank][instruction] = count[bank];
      setOperands(instruction, OperandFlag.Def, block + 1, false);
      setOperands(instruction, 0, block + 1, true);
      for (let bank = 0; bank < count.length; bank++) {
        atInstruction[bank][instruction] = Math.max(atInstruction[bank][instruction], count[bank]);
      }
    }
  }
  return { maxlive, atInstruction };
}
