import { bytes } from '@spillway/arrays';
import { InstructionFlag, NONE, OperandFlag, type Instruction, type MachineFunction, type Target } from '@spillway/ir';
import { homeCovers } from '@spillway/ir/internal';
import { isUnrestricted } from './demand.js';
import { GapEnd, type LiveRanges } from './live-ranges.js';

export type Recipe = readonly Instruction[];

/** Longer sequences cost more than the reload that they replace. */
const MAX_RECIPE_LENGTH = 2;

export function isRepeatable(flags: number): boolean {
  const spoilsFlags =
    (flags & (InstructionFlag.WritesFlags | InstructionFlag.HasFlagSafeForm)) === InstructionFlag.WritesFlags;
  const excluded = InstructionFlag.ReadsFlags | InstructionFlag.Terminator | InstructionFlag.Copy;
  return (flags & InstructionFlag.Rematerializable) !== 0 && !spoilsFlags && !(flags & excluded);
}

/** For each value that can be recomputed anywhere and in any register, the instructions that do it. */
export function findRecipes(
  fn: MachineFunction,
  target: Target,
  ranges: LiveRanges,
  maxLength: number = MAX_RECIPE_LENGTH,
): (Recipe | undefined)[] {
  const { demand, segmentValue, definingSegment, definingInstruction } = ranges;
  const recipes = new Array<Recipe | undefined>(fn.valueCount).fill(undefined);
  const needsSlot = bytes(fn.valueCount);
  for (let operand = 0; operand < fn.operandValue.length; operand++) {
    if (
      (fn.operandFlags[operand] & (OperandFlag.Memory | OperandFlag.Def)) !== OperandFlag.Memory ||
      fn.operandValue[operand] === NONE
    )
      continue;
    const definition = definingInstruction[fn.operandValue[operand]];
    const hasHome = definition !== NONE && homeCovers(fn, target, definition, operand);
    if (ranges.gapEnd[ranges.gapBefore[operand]] === GapEnd.MemoryUse && !hasHome)
      needsSlot[fn.operandValue[operand]] = 1;
  }
  // A constant that a phi takes over a junction must join that phi's web, or the phi could not be in a register.
  for (const block of ranges.junctions.flatMap(({ entries }) => entries)) {
    for (let input = fn.phiInputStart[fn.phiStart[block]]; input < fn.phiInputStart[fn.phiStart[block + 1]]; input++) {
      needsSlot[fn.phiInputValue[input]] = 1;
    }
  }
  // Segments come in dominance order, so an input's recipe is known before it is needed.
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const value = segmentValue[segment];
    const instruction = definingInstruction[value];
    if (definingSegment[value] !== segment || instruction === NONE) continue;
    if (!isRepeatable(fn.instructionFlags[instruction]) || fn.instructionClobbers[instruction] !== NONE) continue;
    if (needsSlot[value]) continue;
    const start = fn.operandStart[instruction];
    let before: Recipe | undefined = [];
    for (let operand = start; before && operand < fn.operandStart[instruction + 1]; operand++) {
      const { operandBank, operandUnits } = demand;
      const isAlike = operandBank[operand] === operandBank[start] && operandUnits[operand] === operandUnits[start];
      if (!isAlike || !isUnrestricted(demand, operand) || demand.witnessed[operand]) before = undefined;
      else if (!(fn.operandFlags[operand] & OperandFlag.Def))
        before = fn.operandValue[operand] === NONE ? undefined : recipes[fn.operandValue[operand]];
    }
    if (before && before.length < maxLength) recipes[value] = [...before, instruction];
  }
  return recipes;
}

export function stepCost(fn: MachineFunction, { costs }: Target, instruction: Instruction): number {
  const flags = fn.instructionFlags[instruction];
  if (flags & InstructionFlag.ConstantLoad) return costs.load;
  return costs.rematerialize * (flags & InstructionFlag.TwoSteps ? 2 : 1);
}

export function recipeCost(fn: MachineFunction, target: Target, recipe: Recipe): number {
  let cost = 0;
  for (const instruction of recipe) cost += stepCost(fn, target, instruction);
  return cost;
}
