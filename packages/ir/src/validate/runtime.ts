/** Checks what a language's runtime asks for: references, late uses, stack operands, reserved registers, hints, entries. */
import { InstructionFlag, OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Instruction, type Operand, type Value } from '../ids.js';
import { masksOf } from '../masks.js';
import { ownerOf, valueLabel } from '../names.js';
import { bankOfRegister, bitOfRegister, unitsOf, type Target } from '../target.js';
import { namesReservedRegister } from '../usable.js';
import { refuseBlock, refuseFunction, refuseInstruction, refuseOperand, refusePhi } from './invalid.js';

const VANISHES = InstructionFlag.Copy | InstructionFlag.Rematerializable;

function isInGroup(
  { operandFollows, operandStart }: MachineFunction,
  instruction: Instruction,
  operand: Operand,
): boolean {
  if (!operandFollows) return false;
  return (
    operandFollows[operand] !== NONE ||
    operandFollows.subarray(operand, operandStart[instruction + 1]).includes(operand)
  );
}

/** Why two operands cannot both have one fixed slot: only a use that is read before a definition is written can. */
function sharingFault(fn: MachineFunction, instruction: Instruction, operand: Operand): string | undefined {
  const slots = fn.operandFixedSlot;
  if (!slots || slots[operand] === NONE) return undefined;
  for (let other = fn.operandStart[instruction]; other < operand; other++) {
    if (slots[other] !== slots[operand] || other === fn.operandTie[operand]) continue;
    const [a, b] = [fn.operandFlags[operand], fn.operandFlags[other]];
    if ((a ^ b) & OperandFlag.Def && !((a | b) & (OperandFlag.Late | OperandFlag.EarlyClobber))) continue;
    return `operand ${other - fn.operandStart[instruction]} needs the same fixed slot at the same time`;
  }
  return undefined;
}

function stackFault(fn: MachineFunction, instruction: Instruction, operand: Operand): string | undefined {
  const flags = fn.operandFlags[operand];
  const tie = fn.operandTie[operand];
  if (flags & OperandFlag.Memory || fn.operandFixed[operand] !== NONE || fn.operandPart[operand] !== NONE) {
    return 'an operand on the stack cannot be `memory` too, nor have a fixed register or a part';
  }
  if (
    tie !== NONE &&
    (!(fn.operandFlags[tie] & OperandFlag.Stack) || fn.operandFixedSlot?.[tie] !== fn.operandFixedSlot?.[operand])
  ) {
    return 'the operand that it is tied to must be on the stack in the same way';
  }
  if (flags & OperandFlag.Def && fn.instructionFlags[instruction] & InstructionFlag.Terminator) {
    return "a terminator's result cannot be on the stack; define it at the start of the next block";
  }
  return sharingFault(fn, instruction, operand);
}

/** For an operand that is late, on the stack or a reserved register, and otherwise well formed. */
export function specialOperandFault(
  fn: MachineFunction,
  target: Target,
  instruction: Instruction,
  operand: Operand,
): string | undefined {
  const flags = fn.operandFlags[operand];
  const kind =
    flags & OperandFlag.Late
      ? 'a late use'
      : flags & OperandFlag.Stack
        ? 'an operand on the stack'
        : 'a reserved register';
  if (fn.instructionFlags[instruction] & VANISHES)
    return `a copy or a rematerialisable instruction cannot have ${kind}`;
  if (flags & OperandFlag.Commutable || isInGroup(fn, instruction, operand))
    return `${kind} can be neither commutable nor in a group`;
  if (flags & OperandFlag.Late && (flags & OperandFlag.Def || fn.operandValue[operand] === NONE))
    return 'only the use of a value can be late';
  if ((flags & OperandFlag.Late || !(flags & OperandFlag.Stack)) && fn.operandTie[operand] !== NONE)
    return `${kind} cannot be tied`;
  if (flags & OperandFlag.Stack) return stackFault(fn, instruction, operand);
  const part = fn.operandPart[operand];
  if (part === NONE || !namesReservedRegister(fn, target, operand)) return undefined;
  const masks = masksOf(target);
  const fixed = fn.operandFixed[operand];
  return masks.withPart[bankOfRegister(fixed)][part] & masks.of(fixed)
    ? undefined
    : 'its fixed register lacks its part';
}

export function checkRuntimeFlags(fn: MachineFunction, instruction: Instruction): void {
  const flags = fn.instructionFlags[instruction];
  if (flags & InstructionFlag.Safepoint && flags & VANISHES) {
    refuseInstruction(fn, instruction, 'a copy or a rematerialisable instruction cannot be a safepoint');
  }
  if (!(flags & InstructionFlag.Entries)) return;
  const isBare =
    flags === (InstructionFlag.Entries | InstructionFlag.Terminator) &&
    fn.operandStart[1] === 0 &&
    fn.instructionClobbers[0] === NONE;
  if (instruction !== 0 || fn.instructionStart[1] !== 1 || !isBare) {
    refuseInstruction(fn, instruction, 'only a bare terminator, alone in the first block, can lead to the entries');
  }
  const edge = fn.edgeTarget.indexOf(0);
  if (edge !== NONE)
    refuseBlock(fn, ownerOf(fn.edgeStart, edge), 'no edge can go to the block that leads to the entries');
}

function checkReferences(fn: MachineFunction, target: Target, isReference: Uint8Array): void {
  const sizeOf = (value: Value): number => target.classes[fn.valueClass[value]].size;
  const mismatch = (a: Value, b: Value): string | undefined => {
    if (!isReference[a] && !isReference[b]) return undefined;
    if (isReference[a] && isReference[b] && sizeOf(a) === sizeOf(b)) return undefined;
    const both = `${valueLabel(fn, a)} and ${valueLabel(fn, b)}`;
    return `${both} must be references of one size, or neither a reference; convert by an ordinary instruction`;
  };
  isReference.forEach((mark, value) => {
    if (mark && unitsOf(target, fn.valueClass[value]) > 1)
      refuseFunction(fn, `the reference ${valueLabel(fn, value)} takes several registers`);
  });
  fn.instructionFlags.forEach((flags, instruction) => {
    const first = fn.operandStart[instruction];
    const fault =
      flags & InstructionFlag.Copy ? mismatch(fn.operandValue[first], fn.operandValue[first + 1]) : undefined;
    if (fault) refuseInstruction(fn, instruction, fault);
    if (flags & InstructionFlag.ConstantLoad && isReference[fn.operandValue[first]]) {
      refuseInstruction(
        fn,
        instruction,
        'a reference cannot be a constant load, since no stack map would list its home; use a fixed slot',
      );
    }
  });
  fn.phiValue.forEach((value, phi) => {
    for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
      const fault = mismatch(value, fn.phiInputValue[input]);
      if (fault) refusePhi(fn, phi, fault);
    }
  });
}

/** Call it once the instructions have passed. */
export function checkRuntimeColumns(fn: MachineFunction, target: Target): void {
  if (fn.valueIsReference) checkReferences(fn, target, fn.valueIsReference);
  fn.operandFixedSlot?.forEach((slot, operand) => {
    if (slot !== NONE && !(fn.operandFlags[operand] & OperandFlag.Stack))
      refuseOperand(fn, operand, 'it has a fixed slot, but is not on the stack');
  });
  fn.operandHint?.forEach((hint, operand) => {
    if (hint === NONE) return;
    const { bank } = target.classes[fn.operandClass[operand]];
    const { name, registers } = target.banks[bank];
    if (bankOfRegister(hint) !== bank || bitOfRegister(hint) >= registers.length)
      refuseOperand(fn, operand, `its hint is not in bank ${name}`);
    if (fn.instructionFlags[ownerOf(fn.operandStart, operand)] & InstructionFlag.Copy) {
      refuseOperand(fn, operand, 'a copy cannot have a hint; give it to the operand that needs it');
    }
  });
}
