/** Checks each instruction by itself: its flags, its operands, and that its constraints can be met together. */
import { ints } from '@spillway/arrays';
import { InstructionFlag, OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Bank, type Instruction, type Operand } from '../ids.js';
import { LIMITS } from '../limits.js';
import { countBits, masksOf, type Mask, type Masks } from '../masks.js';
import { placeName } from '../names.js';
import { assignOperands } from '../operand-assignment.js';
import { bankOfRegister, bitOfRegister, unitsOf, type Target } from '../target.js';
import { namesReservedRegister, operandMask, usablePlaces, usableRegisters } from '../usable.js';
import { checkGroups } from './groups.js';
import { refuseInstruction, refuseOperand } from './invalid.js';
import { checkRuntimeFlags, specialOperandFault } from './runtime.js';

const KNOWN_INSTRUCTION_FLAGS = InstructionFlag.TwoSteps * 2 - 1;
const KNOWN_OPERAND_FLAGS = OperandFlag.Stack * 2 - 1;
const SPECIAL_OPERAND = OperandFlag.Late | OperandFlag.Stack;
const FLAG_EFFECTS = InstructionFlag.ReadsFlags | InstructionFlag.WritesFlags;
const FLAGS_WITH_RULES =
  InstructionFlag.Copy |
  InstructionFlag.Rematerializable |
  InstructionFlag.ConstantLoad |
  InstructionFlag.HasFlagSafeForm |
  InstructionFlag.Safepoint |
  InstructionFlag.Entries |
  ~KNOWN_INSTRUCTION_FLAGS;

function bankOf(fn: MachineFunction, target: Target, operand: Operand): Bank {
  return target.classes[fn.operandClass[operand]].bank;
}

function widthOf(fn: MachineFunction, target: Target, operand: Operand): number {
  return unitsOf(target, fn.operandClass[operand]);
}

function copyFault(fn: MachineFunction, target: Target, instruction: Instruction, defs: number): string | undefined {
  const first = fn.operandStart[instruction];
  if (defs !== 1 || fn.operandStart[instruction + 1] !== first + 2) return 'needs one definition and one use';
  const bank = bankOf(fn, target, first);
  if (bank !== bankOf(fn, target, first + 1))
    return 'must stay in one bank; between banks, use an ordinary instruction';
  const units = widthOf(fn, target, first);
  if (units !== widthOf(fn, target, first + 1)) {
    return 'must have as many units on both sides; to take or set a piece, use an ordinary instruction';
  }
  if (!usablePlaces(fn, target, bank, units)) return 'needs a place that is not reserved';
  if (fn.instructionClobbers[instruction] !== NONE) return 'cannot clobber registers';
  if (fn.instructionFlags[instruction] & FLAG_EFFECTS) return 'cannot read or write the flags';
  if (fn.instructionFlags[instruction] & InstructionFlag.Terminator) return 'cannot be a terminator';
  if (fn.instructionFlags[instruction] & InstructionFlag.Rematerializable) return 'cannot be rematerialisable';
  for (let operand = first; operand < first + 2; operand++) {
    const part = fn.operandPart[operand];
    if (fn.operandTie[operand] !== NONE) return 'cannot have a tie';
    if (fn.operandFixed[operand] !== NONE) return 'cannot have a fixed register; fix the operand that needs it';
    if (part !== NONE && target.banks[bank].parts[part].offset !== 0)
      return 'cannot move a part that is not the lowest';
  }
  return undefined;
}

function constantFault(fn: MachineFunction, instruction: Instruction, defs: number): string | undefined {
  const flags = fn.instructionFlags[instruction];
  const uses = fn.operandStart[instruction + 1] - fn.operandStart[instruction] - defs;
  if (defs !== 1 || uses > 1) return 'needs one definition and at most one use';
  if (flags & InstructionFlag.ConstantLoad && uses > 0) return 'that loads a constant cannot have a use';
  if (fn.instructionClobbers[instruction] !== NONE) return 'cannot clobber registers';
  if (flags & InstructionFlag.ReadsFlags) return 'cannot read the flags';
  return flags & InstructionFlag.Terminator ? 'cannot be a terminator' : undefined;
}

function checkFlags(fn: MachineFunction, target: Target, instruction: Instruction, defs: number): void {
  const flags = fn.instructionFlags[instruction];
  if (flags & ~KNOWN_INSTRUCTION_FLAGS) refuseInstruction(fn, instruction, `its flags, ${flags}, have unknown bits`);
  checkRuntimeFlags(fn, instruction);
  if (flags & InstructionFlag.Copy) {
    const fault = copyFault(fn, target, instruction, defs);
    if (fault) refuseInstruction(fn, instruction, `a copy ${fault}`);
  }
  if (flags & InstructionFlag.Rematerializable) {
    const fault = constantFault(fn, instruction, defs);
    if (fault) refuseInstruction(fn, instruction, `a rematerialisable instruction ${fault}`);
  } else if (flags & (InstructionFlag.ConstantLoad | InstructionFlag.HasFlagSafeForm)) {
    refuseInstruction(
      fn,
      instruction,
      'only a rematerialisable instruction can load a constant or have a flag-safe form',
    );
  }
  if (flags & InstructionFlag.HasFlagSafeForm && !(flags & InstructionFlag.WritesFlags)) {
    refuseInstruction(fn, instruction, 'it has a flag-safe form, but does not write the flags');
  }
}

function tieFault(fn: MachineFunction, target: Target, instruction: Instruction, operand: Operand): string | undefined {
  const tie = fn.operandTie[operand];
  if (tie < fn.operandStart[instruction] || tie >= fn.operandStart[instruction + 1]) {
    return 'it is tied to an operand outside its instruction';
  }
  if (!((fn.operandFlags[operand] ^ fn.operandFlags[tie]) & OperandFlag.Def))
    return 'a tie joins a definition and a use';
  if (fn.operandTie[tie] !== operand) return 'the operand that it is tied to is not tied back to it';
  if (bankOf(fn, target, tie) !== bankOf(fn, target, operand)) return 'it is tied to an operand of another bank';
  return widthOf(fn, target, tie) === widthOf(fn, target, operand)
    ? undefined
    : 'it is tied to an operand of another number of units';
}

function constraintFault(fn: MachineFunction, target: Target, operand: Operand): string | undefined {
  const flags = fn.operandFlags[operand];
  if (flags & ~KNOWN_OPERAND_FLAGS) return `its flags, ${flags}, have unknown bits`;
  if (flags & (flags & OperandFlag.Def ? OperandFlag.Commutable : OperandFlag.EarlyClobber)) {
    return flags & OperandFlag.Def ? 'only a use can be commutable' : 'only a definition can be an early clobber';
  }
  const bank = bankOf(fn, target, operand);
  const { name, parts, registers } = target.banks[bank];
  const part = fn.operandPart[operand];
  if (part < NONE || part >= parts.length) return `bank ${name} has no part ${part}`;
  const units = widthOf(fn, target, operand);
  if (part !== NONE && (parts[part].units ?? 1) > units) return `part ${parts[part].name} belongs to wider registers`;
  const fixed = fn.operandFixed[operand];
  if (fixed === NONE) return undefined;
  const bit = bitOfRegister(fixed);
  if (bankOfRegister(fixed) !== bank || bit >= registers.length) return `its fixed register is not in bank ${name}`;
  if (bit % units !== 0 || bit + units > registers.length) {
    return `its fixed register ${registers[bit]} cannot be the first of ${units} units`;
  }
  if (fn.operandValue[operand] === NONE || usablePlaces(fn, target, bank, units) & masksOf(target).of(fixed))
    return undefined;
  return `its fixed register ${placeName(target, fixed, units)} is reserved; only an undefined use can name a reserved register`;
}

function memoryFault(fn: MachineFunction, instruction: Instruction, operand: Operand): string | undefined {
  const size = fn.operandMemorySize?.[operand] ?? 0;
  const alignment = fn.operandMemoryAlignment?.[operand] ?? 0;
  if (size === 0 && alignment === 0) return undefined;
  if (size < 0) return `its memory size, ${size}, is negative`;
  if (alignment < 0 || alignment & (alignment - 1)) return `its memory alignment, ${alignment}, is not a power of two`;
  return fn.instructionFlags[instruction] & InstructionFlag.ConstantLoad &&
    fn.operandFlags[operand] & OperandFlag.Memory
    ? 'its memory size and alignment describe the home of the constant, so it cannot have a memory form too'
    : undefined;
}

function checkCommutable(fn: MachineFunction, target: Target, instruction: Instruction): void {
  let count = 0;
  let tied = 0;
  let other = NONE;
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    if (!(fn.operandFlags[operand] & OperandFlag.Commutable)) continue;
    if (count++ === 0) other = operand;
    if (bankOf(fn, target, other) !== bankOf(fn, target, operand))
      refuseOperand(fn, operand, 'commutable uses must share a bank');
    if (widthOf(fn, target, other) !== widthOf(fn, target, operand))
      refuseOperand(fn, operand, 'commutable uses must have as many units');
    if (fn.operandTie[operand] !== NONE) tied++;
  }
  if (count !== 2 || tied !== 1)
    refuseInstruction(fn, instruction, 'exactly two uses can be commutable, one of them tied');
}

class InstructionChecker {
  private readonly definedBy: Int32Array;
  private readonly masks: Masks;
  private readonly usable: Mask[];
  private registers: Int32Array | undefined;

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
  ) {
    this.definedBy = ints(fn.valueCount).fill(NONE);
    this.masks = masksOf(target);
    this.usable = target.banks.map((_, bank) => usableRegisters(fn, target, bank));
  }

  check(instruction: Instruction): void {
    const { fn, target } = this;
    const first = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    if (end - first > LIMITS.operands) {
      refuseInstruction(fn, instruction, `it has ${end - first} operands, and the limit is ${LIMITS.operands}`);
    }
    let defs = 0;
    let allFlags = 0;
    for (let operand = first; operand < end; operand++) {
      this.checkOperand(instruction, operand);
      allFlags |= fn.operandFlags[operand];
      defs += fn.operandFlags[operand] & OperandFlag.Def;
    }
    const flags = fn.instructionFlags[instruction];
    if (flags & FLAGS_WITH_RULES) checkFlags(fn, target, instruction, defs);
    if (allFlags & OperandFlag.Commutable) checkCommutable(fn, target, instruction);
    const hasGroup = checkGroups(fn, target, instruction);
    if (!(flags & InstructionFlag.Copy) && (hasGroup || allFlags & SPECIAL_OPERAND || !this.plainlyFits(first, end)))
      this.search(instruction);
  }

  private checkOperand(instruction: Instruction, operand: Operand): void {
    const { fn, target } = this;
    const value = fn.operandValue[operand];
    const flags = fn.operandFlags[operand];
    if (flags & OperandFlag.Def) {
      if (value === NONE) refuseOperand(fn, operand, 'a definition needs a value');
      if (this.definedBy[value] === instruction) refuseOperand(fn, operand, 'the instruction defines this value twice');
      this.definedBy[value] = instruction;
    }
    if (value !== NONE && fn.valueClass[value] !== fn.operandClass[operand]) {
      const own = target.classes[fn.valueClass[value]];
      const wanted = target.classes[fn.operandClass[operand]];
      if (own.bank !== wanted.bank)
        refuseOperand(fn, operand, `class ${wanted.name} is not in the bank of ${own.name}`);
      if ((own.units ?? 1) !== (wanted.units ?? 1)) {
        refuseOperand(
          fn,
          operand,
          `class ${wanted.name} has another number of units than ${own.name}; name a piece by its part`,
        );
      }
    }
    const plain = flags <= OperandFlag.Def && fn.operandPart[operand] === NONE && fn.operandFixed[operand] === NONE;
    let fault = plain ? undefined : constraintFault(fn, target, operand);
    if (fn.operandTie[operand] !== NONE) fault ??= tieFault(fn, target, instruction, operand);
    if (!plain && !fault && (flags & SPECIAL_OPERAND || namesReservedRegister(fn, target, operand))) {
      fault = specialOperandFault(fn, target, instruction, operand);
    }
    fault ??= memoryFault(fn, instruction, operand);
    if (fault) refuseOperand(fn, operand, fault);
  }

  /**
   * True if all operands have one width, no two uses or definitions are fixed to one register, and every other has
   * enough choice to get one that nothing else has. Banks are laid over each other, which errs on the safe side.
   */
  private plainlyFits(first: Operand, end: Operand): boolean {
    const { fn, target, masks } = this;
    let read = masks.none;
    let written = masks.none;
    let common = masks.all;
    let free = 0;
    let width = 1;
    for (let operand = first; operand < end; operand++) {
      const { bank, units = 1 } = target.classes[fn.operandClass[operand]];
      if (operand > first && units !== width) return false;
      width = units;
      if (fn.operandFixed[operand] === NONE) {
        const byClassAlone = units === 1 && fn.operandPart[operand] === NONE;
        common &= byClassAlone
          ? masks.members[fn.operandClass[operand]] & this.usable[bank]
          : operandMask(fn, target, operand);
        free++;
        continue;
      }
      const mask = operandMask(fn, target, operand);
      const flags = fn.operandFlags[operand];
      if (!mask || fn.operandTie[operand] !== NONE || flags & OperandFlag.EarlyClobber) return false;
      if (mask & (flags & OperandFlag.Def ? written : read)) return false;
      if (flags & OperandFlag.Def) written |= mask;
      else read |= mask;
    }
    return countBits(common & ~(read | written)) >= free;
  }

  private search(instruction: Instruction): void {
    const { fn, target } = this;
    const first = fn.operandStart[instruction];
    this.registers ??= ints(fn.operandValue.length);
    for (let operand = first; operand < fn.operandStart[instruction + 1]; operand++) {
      if (namesReservedRegister(fn, target, operand)) continue;
      const tie = fn.operandTie[operand];
      const mask = operandMask(fn, target, operand);
      if (!mask) refuseOperand(fn, operand, 'every register that it allows is reserved or lacks its part');
      if (tie !== NONE && !(mask & operandMask(fn, target, tie))) {
        refuseOperand(fn, operand, `no register suits both it and operand ${tie - first}, to which it is tied`);
      }
    }
    for (let bank = 0; bank < target.banks.length; bank++) {
      let operand = first;
      while (operand < fn.operandStart[instruction + 1] && bankOf(fn, target, operand) !== bank) operand++;
      if (operand === fn.operandStart[instruction + 1] || assignOperands(fn, target, instruction, bank, this.registers))
        continue;
      refuseInstruction(fn, instruction, `no assignment of ${target.banks[bank].name} registers meets its constraints`);
    }
  }
}

export function checkInstructions(fn: MachineFunction, target: Target): void {
  const checker = new InstructionChecker(fn, target);
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) checker.check(instruction);
}
