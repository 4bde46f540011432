import {
  homeLocation,
  InstructionFlag,
  NONE,
  OperandFlag,
  slotLocation,
  type Instruction,
  type Location,
  type Operand,
} from '@spillway/ir';
import { homeCovers, slotCovers } from '@spillway/ir/internal';
import { GapEnd } from '@spillway/spill-model';
import type { RegisterFile } from './register-file.js';

/** Where a use can be read in memory, if its value is in no register and is not to be left in one. */
function memoryOfUse({ prepared, registerOf }: RegisterFile, use: Operand): Location {
  const { fn, target, residency } = prepared;
  const value = fn.operandValue[use];
  if (value === NONE || !(fn.operandFlags[use] & OperandFlag.Memory)) return NONE;
  if (registerOf[value] !== NONE || prepared.staysAfter[use]) return NONE;
  const recipe = residency.recipes[value];
  if (!recipe) return slotCovers(fn, target, use) ? slotLocation(residency.slotOf[value]) : NONE;
  const last = recipe[recipe.length - 1];
  return homeCovers(fn, target, last, use) ? homeLocation(last) : NONE;
}

function memoryOfDefinition({ prepared }: RegisterFile, definition: Operand): Location {
  const { fn, target, ranges, residency } = prepared;
  const slot = residency.slotOf[fn.operandValue[definition]];
  const onlyStored = ranges.gapAfter[definition] !== NONE && !prepared.staysAfter[definition] && slot !== NONE;
  return onlyStored && slotCovers(fn, target, definition) ? slotLocation(slot) : NONE;
}

function isUsedOnce({ prepared: { fn } }: RegisterFile, instruction: Instruction, use: Operand): boolean {
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    if (operand !== use && fn.operandValue[operand] === fn.operandValue[use]) return false;
  }
  return true;
}

/** Folds a tied pair that can be updated in its slot. The register kept for it then serves `displaced`, if any. */
function foldUpdate(file: RegisterFile, instruction: Instruction, displaced: Operand, locations: Int32Array): boolean {
  const { fn, ranges, residency } = file.prepared;
  const { operandBank, operandUnits, witnessed } = ranges.demand;
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    const use = fn.operandTie[operand];
    if (use === NONE || !(fn.operandFlags[operand] & OperandFlag.Def)) continue;
    const slot = memoryOfDefinition(file, operand);
    if (slot === NONE || slot !== memoryOfUse(file, use) || !isUsedOnce(file, instruction, use)) continue;
    if (residency.web[fn.operandValue[use]] !== residency.web[fn.operandValue[operand]]) continue;
    if (displaced !== NONE && (witnessed[displaced] || operandBank[displaced] !== operandBank[use])) continue;
    if (displaced !== NONE && operandUnits[displaced] !== operandUnits[use]) continue;
    if (displaced !== NONE) locations[displaced] = NONE;
    locations[operand] = locations[use] = slot;
    return true;
  }
  return false;
}

/** Gives their locations to the operands that are to be in memory: those that must, and then one that gains by it. */
export function foldMemoryOperands(file: RegisterFile, instruction: Instruction, locations: Int32Array): void {
  const { fn, ranges, residency } = file.prepared;
  const start = fn.operandStart[instruction];
  const end = fn.operandStart[instruction + 1];
  let folded = NONE;
  let candidates = 0;
  for (let operand = start; operand < end; operand++) {
    const value = fn.operandValue[operand];
    if (!(fn.operandFlags[operand] & OperandFlag.Memory) || value === NONE) continue;
    const isUntiedUse = !(fn.operandFlags[operand] & OperandFlag.Def) && fn.operandTie[operand] === NONE;
    if (isUntiedUse && ranges.gapEnd[ranges.gapBefore[operand]] === GapEnd.MemoryUse) {
      if (!residency.kept[ranges.gapBefore[operand]]) file.release(value);
      locations[operand] = memoryOfUse(file, operand);
      if (locations[operand] !== NONE) folded = operand;
    } else if (file.registerOf[value] === NONE && !file.prepared.staysAfter[operand]) candidates++;
  }
  if (candidates === 0) return;
  const limited = !(fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands);
  if (foldUpdate(file, instruction, limited ? folded : NONE, locations)) folded = start;
  for (let operand = end - 1; operand >= start && (folded === NONE || !limited); operand--) {
    if (fn.operandTie[operand] !== NONE || fn.operandFixed[operand] !== NONE || locations[operand] !== NONE) continue;
    if (fn.operandFlags[operand] & OperandFlag.Def) {
      // The slot may be handed on from a value that this instruction reads, so it must not be written early.
      if (!(fn.operandFlags[operand] & OperandFlag.EarlyClobber))
        locations[operand] = memoryOfDefinition(file, operand);
    } else if (memoryOfUse(file, operand) !== NONE && isUsedOnce(file, instruction, operand))
      locations[operand] = memoryOfUse(file, operand);
    if (locations[operand] !== NONE) folded = operand;
  }
}
