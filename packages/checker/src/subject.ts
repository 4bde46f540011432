import {
  InstructionFlag,
  NONE,
  OperandFlag,
  type Allocation,
  type Instruction,
  type MachineFunction,
  type Operand,
  type Target,
  type Value,
} from '@spillway/ir';
import { ownerOf } from '@spillway/ir/internal';
import { describeSite } from './errors.js';

/** What is being checked. */
export interface Subject {
  readonly fn: MachineFunction;
  readonly target: Target;
  readonly allocation: Allocation;
}

export function sizeOfValue({ fn, target }: Subject, value: Value): number {
  return target.classes[fn.valueClass[value]].size;
}

/** The definition of a copy or a rematerialisable instruction. */
export function onlyDefinition(fn: MachineFunction, instruction: Instruction): Operand {
  const first = fn.operandStart[instruction];
  return fn.operandFlags[first] & OperandFlag.Def ? first : first + 1;
}

/** The use of a copy or a rematerialisable instruction, or `NONE`. */
export function onlyUse(fn: MachineFunction, instruction: Instruction): Operand {
  const first = fn.operandStart[instruction];
  if (fn.operandStart[instruction + 1] === first + 1) return NONE;
  return fn.operandFlags[first] & OperandFlag.Def ? first + 1 : first;
}

/** The value that a copy or a rematerialisable instruction reads, or `NONE`. */
export function inputOf(fn: MachineFunction, instruction: Instruction): Value {
  const use = onlyUse(fn, instruction);
  return use === NONE ? NONE : fn.operandValue[use];
}

/** Whether the instruction gives the same result wherever and whenever it runs. */
export function isPlainConstant(fn: MachineFunction, instruction: Instruction): boolean {
  return (
    (fn.instructionFlags[instruction] & InstructionFlag.Rematerializable) !== 0 && inputOf(fn, instruction) === NONE
  );
}

export function describeEdit({ fn, allocation }: Subject, edit: number): string {
  const site = ownerOf(allocation.editStart, edit);
  return `edit ${edit - allocation.editStart[site]} (${allocation.edits[edit].kind}) ${describeSite(fn, site)}`;
}
