/** Whether the memory that the allocator would give an operand can take the access of its memory form. */
import { InstructionFlag, OperandFlag, type MachineFunction } from './function.js';
import type { Instruction, Operand, Value } from './ids.js';
import type { Target } from './target.js';

/** Whether the operand may be in memory, and a slot of the value's class covers the access. Commuting brings it another value. */
export function slotCovers(
  fn: MachineFunction,
  target: Target,
  operand: Operand,
  value: Value = fn.operandValue[operand],
): boolean {
  if (!(fn.operandFlags[operand] & OperandFlag.Memory)) return false;
  const { size, alignment } = target.classes[fn.valueClass[value]];
  return (
    (fn.operandMemorySize?.[operand] ?? 0) <= size && alignment % (fn.operandMemoryAlignment?.[operand] || 1) === 0
  );
}

/** Whether the instruction that defines a use's value has a home, and that covers the access of the use. */
export function homeCovers(
  fn: MachineFunction,
  target: Target,
  definer: Instruction,
  use: Operand,
  value: Value = fn.operandValue[use],
): boolean {
  if (!(fn.instructionFlags[definer] & InstructionFlag.ConstantLoad)) return false;
  const { operandMemorySize: sizes, operandMemoryAlignment: alignments } = fn;
  const home = fn.operandStart[definer];
  const { size, alignment } = target.classes[fn.valueClass[value]];
  return (
    (sizes?.[use] || size) <= (sizes?.[home] || size) &&
    (alignments?.[home] || alignment) % (alignments?.[use] || alignment) === 0
  );
}
