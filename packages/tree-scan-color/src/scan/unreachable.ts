import { InstructionFate, InstructionFlag, NONE, registerLocation, slotLocation, type Block } from '@spillway/ir';
import { assignOperands } from '@spillway/ir/internal';
import type { InstructionScanner } from './instructions.js';
import type { RegisterFile } from './register-file.js';

/** Code that never runs only has to assemble, so any legal registers will do. */
export function fillUnreachable(
  { prepared, log }: RegisterFile,
  { locations, fates }: InstructionScanner,
  block: Block,
): void {
  const { fn, target } = prepared;
  for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
    if (fn.instructionFlags[instruction] & InstructionFlag.Copy) {
      fates[instruction] = InstructionFate.Removed;
      continue;
    }
    for (let bank = 0; bank < target.banks.length; bank++) assignOperands(fn, target, instruction, bank, locations);
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      const register = locations[operand];
      locations[operand] =
        register === NONE
          ? slotLocation(log.scratchSlot(fn.valueClass[fn.operandValue[operand]], 0))
          : registerLocation(register);
    }
  }
}
