/** Checks the form of groups. Whether they can be placed is for the search over the instruction's operands. */
import { OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Instruction, type Operand } from '../ids.js';
import type { Target } from '../target.js';
import { refuseOperand } from './invalid.js';

function linkFault(
  fn: MachineFunction,
  target: Target,
  follows: Int32Array,
  first: Operand,
  operand: Operand,
): string | undefined {
  const before = follows[operand];
  if (before < first || before >= operand) return 'it can only follow an earlier operand of its instruction';
  if ((fn.operandFlags[operand] ^ fn.operandFlags[before]) & OperandFlag.Def)
    return 'a group has only definitions or only uses';
  if (target.classes[fn.operandClass[operand]].bank !== target.classes[fn.operandClass[before]].bank) {
    return 'it follows an operand of another bank';
  }
  const rival = follows.indexOf(before, before);
  if (rival < operand) return `operand ${rival - first} follows operand ${before - first} already`;
  return (fn.operandFlags[operand] | fn.operandFlags[before]) & (OperandFlag.Memory | OperandFlag.Commutable)
    ? 'a member of a group can be neither in memory nor commutable'
    : undefined;
}

/** Returns whether the instruction has a group. */
export function checkGroups(fn: MachineFunction, target: Target, instruction: Instruction): boolean {
  const follows = fn.operandFollows;
  const first = fn.operandStart[instruction];
  let hasGroup = false;
  for (let operand = first; follows && operand < fn.operandStart[instruction + 1]; operand++) {
    if (follows[operand] === NONE) continue;
    const fault = linkFault(fn, target, follows, first, operand);
    if (fault) refuseOperand(fn, operand, fault);
    hasGroup = true;
  }
  return hasGroup;
}
