/** What the operands ask for, on the direct route. Its banks fit a machine word, so its masks are plain integers. */
import { bytes, ints } from '@spillway/arrays';
import { incomingCount } from '@spillway/dominance';
import { InstructionFlag, NONE, OperandFlag, type Instruction, type MachineFunction, type Target } from '@spillway/ir';
import { countBits, masksOf, usableRegisters } from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import { isRepeatable } from '../recipes.js';

/** In `definer`: the value has a phi or several definitions. */
const VARIABLE = -2;

/** A flag that is not named here keeps its function off the direct route. */
const KNOWN_INSTRUCTION_FLAGS = 2 * InstructionFlag.TwoSteps - 1;
const KNOWN_OPERAND_FLAGS = 2 * OperandFlag.Commutable - 1;

export interface Constraints {
  /** For each block, how many edges into it have no place for code. */
  readonly placelessEdges: Int32Array;
  readonly usable: Int32Array;
  /** For each bank, the callee-saved registers that no instruction forces the function to save. */
  readonly unpaid: Int32Array;
  /** For each bank, the registers that no instruction clobbers. */
  readonly preserved: Int32Array;
  readonly valueBank: Uint8Array;
  readonly operandBank: Uint8Array;
  readonly operandMask: Int32Array;
  /** 1 unless the instruction has at most one result, nothing fixed or clobbered, and registers enough for any order. */
  readonly constrained: Uint8Array;
  /** The instruction that defines each value, or a negative number if there is not just one. */
  readonly definer: Int32Array;
  /** The length of each value's recipe: its definer, after the definer of that one's use. 0 if it has none. */
  readonly recipeLength: Uint8Array;
}

/** The use of a rematerialisable instruction that has one. */
export function inputOf(fn: MachineFunction, instruction: Instruction): number {
  const first = fn.operandStart[instruction];
  return fn.operandValue[fn.operandFlags[first] & OperandFlag.Def ? first + 1 : first];
}

function findRecipeLengths(fn: MachineFunction, constraints: Constraints, needsSlot: Uint8Array): void {
  const { definer, recipeLength, constrained, operandMask, operandBank, usable, valueBank } = constraints;
  for (let length = 1; length <= 2; length++) {
    for (let value = 0; value < fn.valueCount; value++) {
      const instruction = definer[value];
      if (instruction < 0 || !isRepeatable(fn.instructionFlags[instruction])) continue;
      const first = fn.operandStart[instruction];
      const last = first + length - 1;
      if (last + 1 !== fn.operandStart[instruction + 1] || constrained[instruction] || needsSlot[value]) continue;
      if (operandBank[first] !== operandBank[last]) continue;
      if ((operandMask[first] & operandMask[last]) !== usable[valueBank[value]]) continue;
      if (length === 1 || (inputOf(fn, instruction) !== NONE && recipeLength[inputOf(fn, instruction)] === 1))
        recipeLength[value] = length;
    }
  }
}

/** Returns false if some instruction is beyond the direct route. */
function readOperands(fn: MachineFunction, target: Target, constraints: Constraints, needsSlot: Uint8Array): boolean {
  const { operandStart, operandFlags, operandValue, operandClass, operandFixed, operandPart, operandFollows } = fn;
  const { usable, unpaid, operandBank, operandMask, constrained, definer } = constraints;
  const { members, withPart } = masksOf(target);
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    const start = operandStart[instruction];
    const end = operandStart[instruction + 1];
    const own = fn.instructionFlags[instruction];
    let common = -1;
    let flags = 0;
    let definitions = 0;
    let isFixed = false;
    for (let operand = start; operand < end; operand++) {
      const { bank, units = 1 } = target.classes[operandClass[operand]];
      if (units > 1 || (operandFollows !== undefined && operandFollows[operand] !== NONE)) return false;
      let mask = members[operandClass[operand]];
      if (operandFixed[operand] !== NONE) {
        unpaid[bank] &= ~(mask = 1 << operandFixed[operand]);
        isFixed = true;
      }
      if (operandPart[operand] !== NONE) mask &= withPart[bank][operandPart[operand]];
      if (own & InstructionFlag.Copy) mask = -1;
      common &= operandMask[operand] = mask & usable[bank];
      if (operandMask[operand] === 0) return false;
      operandBank[operand] = bank;
      flags |= operandFlags[operand];
      const value = operandValue[operand];
      if (!(operandFlags[operand] & OperandFlag.Def) || value === NONE) continue;
      if (own & InstructionFlag.ManyMemoryOperands && operandFlags[operand] & OperandFlag.Memory) return false;
      definitions++;
      definer[value] = definer[value] === NONE ? instruction : VARIABLE;
    }
    if (flags & ~KNOWN_OPERAND_FLAGS || own & ~KNOWN_INSTRUCTION_FLAGS) return false;
    const isOdd = isFixed || definitions > 1 || flags & OperandFlag.EarlyClobber || countBits(common) < end - start;
    if (!isOdd && fn.instructionClobbers[instruction] === NONE && !(own & InstructionFlag.ManyMemoryOperands)) continue;
    if (own & InstructionFlag.Copy) return false;
    constrained[instruction] = 1;
    for (let operand = start; flags & OperandFlag.Memory && operand < end; operand++) {
      if (operandFlags[operand] & OperandFlag.Memory && operandValue[operand] !== NONE)
        needsSlot[operandValue[operand]] = 1;
    }
  }
  return true;
}

/** Undefined if such an edge closes a cycle or meets a phi. */
function countPlacelessEdges(fn: MachineFunction, { tree }: ControlFlow): Int32Array | undefined {
  const count = ints(fn.blockCount);
  for (let edge = 0; edge < fn.edgeTarget.length; edge++) {
    const to = fn.edgeTarget[edge];
    const from = tree.search.edgeSource[edge];
    if (!fn.edgeUnsplittable[edge] || incomingCount(tree, to) < 2 || tree.position[from] === NONE) continue;
    if (tree.position[from] >= tree.position[to] || fn.phiStart[to] < fn.phiStart[to + 1]) return undefined;
    count[to]++;
  }
  return count;
}

/**
 * Undefined if the function needs the spill model: for a large bank, a wide operand, a group, a result in memory among
 * many, a call that returns twice, or an edge with no place for code that closes a cycle or meets a phi.
 */
export function findConstraints(fn: MachineFunction, target: Target, flow: ControlFlow): Constraints | undefined {
  if (masksOf(target).capacity > 32 || fn.returnsTwice) return undefined;
  const placelessEdges = countPlacelessEdges(fn, flow);
  if (!placelessEdges) return undefined;
  const bankCount = target.banks.length;
  const constraints = {
    placelessEdges,
    usable: ints(bankCount),
    unpaid: ints(bankCount),
    preserved: ints(bankCount),
    valueBank: bytes(fn.valueCount),
    operandBank: bytes(fn.operandValue.length),
    operandMask: ints(fn.operandValue.length),
    constrained: bytes(fn.instructionCount),
    definer: ints(fn.valueCount),
    recipeLength: bytes(fn.valueCount),
  };
  const { usable, unpaid, preserved, valueBank, definer } = constraints;
  for (let bank = 0; bank < bankCount; bank++) {
    preserved[bank] = usable[bank] = usableRegisters(fn, target, bank);
    for (const clobbers of fn.clobberSets) preserved[bank] &= ~clobbers[bank];
    unpaid[bank] = preserved[bank] & target.conventions[fn.convention].calleeSaved[bank];
  }
  for (let value = 0; value < fn.valueCount; value++) {
    valueBank[value] = target.classes[fn.valueClass[value]].bank;
    definer[value] = NONE;
  }
  for (let phi = 0; phi < fn.phiValue.length; phi++) definer[fn.phiValue[phi]] = VARIABLE;
  const needsSlot = bytes(fn.valueCount);
  if (!readOperands(fn, target, constraints, needsSlot)) return undefined;
  findRecipeLengths(fn, constraints, needsSlot);
  return constraints;
}
