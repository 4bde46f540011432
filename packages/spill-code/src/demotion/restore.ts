import { ints } from '@spillway/arrays';
import {
  edgeSite,
  endSite,
  homeLocation,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  siteCount,
  type Allocation,
  type Edit,
  type Instruction,
  type Target,
} from '@spillway/ir';
import type { Demotion } from './demote.js';

/** Turns an allocation of the demoted function into one of the original. The result owns its arrays. */
export function restoreAllocation(
  { original, fn, origin }: Demotion,
  target: Target,
  allocation: Allocation,
): Allocation {
  const operandLocations = new Int32Array(original.operandValue.length);
  const instructionFates = new Uint8Array(original.instructionCount);
  const editStart = new Int32Array(siteCount(original) + 1);
  const edits: Edit[] = [];
  const slots = [...allocation.slots];
  const slotOf = ints(fn.valueCount).fill(NONE);

  function addEditsOf(site: number): void {
    for (let at = allocation.editStart[site]; at < allocation.editStart[site + 1]; at++) {
      const edit = allocation.edits[at];
      edits.push(edit.kind === 'rematerialize' ? { ...edit, instruction: origin[edit.instruction] } : edit);
    }
  }

  function addAsEdit(instruction: Instruction): void {
    addEditsOf(instruction);
    const operand = fn.operandStart[instruction];
    const value = fn.operandValue[operand];
    const registerClass = fn.valueClass[value];
    const { size, alignment } = target.classes[registerClass];
    if (slotOf[value] === NONE) slotOf[value] = slots.push({ size, alignment }) - 1;
    const register = locationIndex(allocation.operandLocations[operand]);
    edits.push(
      fn.operandFlags[operand] & OperandFlag.Def
        ? { kind: 'reload', registerClass, from: slotOf[value], to: register }
        : { kind: 'store', registerClass, from: register, to: slotOf[value] },
    );
  }

  function addOriginal(instruction: Instruction): void {
    const own = origin[instruction];
    addEditsOf(instruction);
    editStart[own + 1] = edits.length;
    instructionFates[own] = allocation.instructionFates[instruction];
    const shift = fn.operandStart[instruction] - original.operandStart[own];
    for (let operand = original.operandStart[own]; operand < original.operandStart[own + 1]; operand++) {
      const location = allocation.operandLocations[operand + shift];
      operandLocations[operand] =
        locationKind(location) === LocationKind.Home ? homeLocation(origin[locationIndex(location)]) : location;
    }
  }

  // What was added after a block's last instruction belongs to the block's end, and the ends come after all instructions.
  const tailStart = fn.instructionStart.slice(1);
  for (let block = 0; block < fn.blockCount; block++) {
    while (tailStart[block] > fn.instructionStart[block] && origin[tailStart[block] - 1] === NONE) tailStart[block]--;
    for (let at = fn.instructionStart[block]; at < tailStart[block]; at++) {
      if (origin[at] === NONE) addAsEdit(at);
      else addOriginal(at);
    }
  }
  for (let block = 0; block < fn.blockCount; block++) {
    for (let at = tailStart[block]; at < fn.instructionStart[block + 1]; at++) addAsEdit(at);
    addEditsOf(endSite(fn, block));
    editStart[endSite(original, block) + 1] = edits.length;
  }
  for (let edge = 0; edge < fn.edgeTarget.length; edge++) {
    addEditsOf(edgeSite(fn, edge));
    editStart[edgeSite(original, edge) + 1] = edits.length;
  }
  return { operandLocations, instructionFates, slots, edits, editStart };
}
