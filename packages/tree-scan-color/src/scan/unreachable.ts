import {
  InstructionFate,
  InstructionFlag,
  NONE,
  registerLocation,
  slotLocation,
  type Block,
  type MachineFunction,
  type Target,
} from '@spillway/ir';
import { assignOperands } from '@spillway/ir/internal';
import type { EditSink } from './parallel-move.js';

/** Code that never runs only has to assemble, so any legal registers will do. */
export function fillUnreachable(
  { fn, target }: { readonly fn: MachineFunction; readonly target: Target },
  log: EditSink,
  { locations, fates }: { readonly locations: Int32Array; readonly fates: Uint8Array },
  block: Block,
): void {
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
