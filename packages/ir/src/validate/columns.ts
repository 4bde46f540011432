/** Checks that the columns fit together, so that later checks can index them freely. */
import type { MachineFunction } from '../function.js';
import { LIMITS } from '../limits.js';
import { rowCount } from '../register-sets.js';
import type { RegisterSet, Target } from '../target.js';
import { refuseFunction } from './invalid.js';

function checkCount(fn: MachineFunction, what: keyof typeof LIMITS, count: number): void {
  if (!Number.isInteger(count) || count < 0) refuseFunction(fn, `${count} is not a number of ${what}`);
  if (count > LIMITS[what]) refuseFunction(fn, `it has ${count} ${what}, and the limit is ${LIMITS[what]}`);
}

function checkLength(fn: MachineFunction, name: string, column: ArrayLike<number>, length: number): void {
  if (column.length !== length) refuseFunction(fn, `${name} has ${column.length} entries, but needs ${length}`);
}

/** Returns the number of items that the owners have between them. */
function checkStarts(fn: MachineFunction, name: string, start: Int32Array, owners: number): number {
  checkLength(fn, name, start, owners + 1);
  if (start[0] !== 0) refuseFunction(fn, `${name} does not begin at 0`);
  for (let owner = 0; owner < owners; owner++) {
    if (start[owner + 1] < start[owner]) refuseFunction(fn, `${name} falls after entry ${owner}`);
  }
  return start[owners];
}

function checkIndices(
  fn: MachineFunction,
  name: string,
  ids: Int32Array,
  length: number,
  low: number,
  end: number,
): void {
  checkLength(fn, name, ids, length);
  for (let index = 0; index < length; index++) {
    if (ids[index] >= low && ids[index] < end) continue;
    refuseFunction(fn, `${name}[${index}] is ${ids[index]}, but must be at least ${low} and below ${end}`);
  }
}

function checkRegisterSet(fn: MachineFunction, target: Target, name: string, set: RegisterSet): void {
  const { length } = target.banks;
  if (set.length === length || set.length === length * rowCount(target)) return;
  refuseFunction(fn, `${name} needs one mask for each bank of ${target.name}`);
}

export function checkColumns(fn: MachineFunction, target: Target): void {
  const { valueCount, blockCount, instructionCount } = fn;
  checkCount(fn, 'values', valueCount);
  checkCount(fn, 'blocks', blockCount);
  checkCount(fn, 'instructions', instructionCount);
  if (blockCount === 0) refuseFunction(fn, 'it has no block; even an empty function needs its entry');
  if (!target.conventions[fn.convention]) refuseFunction(fn, `${target.name} has no convention ${fn.convention}`);
  if (fn.encoding && !target.encodings?.[fn.encoding])
    refuseFunction(fn, `${target.name} has no encoding ${fn.encoding}`);
  if (![undefined, 'speed', 'size'].includes(fn.objective))
    refuseFunction(fn, `its objective must be speed or size, not ${fn.objective}`);
  if (fn.instructionForms) checkLength(fn, 'instructionForms', fn.instructionForms, instructionCount);
  checkRegisterSet(fn, target, 'reserved', fn.reserved);
  for (const set of fn.clobberSets) checkRegisterSet(fn, target, 'a clobber set', set);
  checkIndices(fn, 'valueClass', fn.valueClass, valueCount, 0, target.classes.length);
  if (fn.valueIsReference) checkLength(fn, 'valueIsReference', fn.valueIsReference, valueCount);
  if (fn.blockCounts) checkLength(fn, 'blockCounts', fn.blockCounts, blockCount);

  const edges = checkStarts(fn, 'edgeStart', fn.edgeStart, blockCount);
  checkIndices(fn, 'edgeTarget', fn.edgeTarget, edges, 0, blockCount);
  checkLength(fn, 'edgeProbability', fn.edgeProbability, edges);
  checkLength(fn, 'edgeUnsplittable', fn.edgeUnsplittable, edges);

  const phis = checkStarts(fn, 'phiStart', fn.phiStart, blockCount);
  checkIndices(fn, 'phiValue', fn.phiValue, phis, 0, valueCount);
  const inputs = checkStarts(fn, 'phiInputStart', fn.phiInputStart, phis);
  checkIndices(fn, 'phiInputBlock', fn.phiInputBlock, inputs, 0, blockCount);
  checkIndices(fn, 'phiInputValue', fn.phiInputValue, inputs, 0, valueCount);

  if (checkStarts(fn, 'instructionStart', fn.instructionStart, blockCount) !== instructionCount) {
    refuseFunction(fn, 'instructionStart does not end at instructionCount');
  }
  checkIndices(fn, 'opcode', fn.opcode, instructionCount, 0, fn.opcodeNames.length);
  checkLength(fn, 'instructionFlags', fn.instructionFlags, instructionCount);
  checkIndices(fn, 'instructionClobbers', fn.instructionClobbers, instructionCount, -1, fn.clobberSets.length);

  const operands = checkStarts(fn, 'operandStart', fn.operandStart, instructionCount);
  checkIndices(fn, 'operandValue', fn.operandValue, operands, -1, valueCount);
  checkIndices(fn, 'operandClass', fn.operandClass, operands, 0, target.classes.length);
  checkLength(fn, 'operandFlags', fn.operandFlags, operands);
  checkLength(fn, 'operandPart', fn.operandPart, operands);
  checkLength(fn, 'operandFixed', fn.operandFixed, operands);
  checkLength(fn, 'operandTie', fn.operandTie, operands);
  const { operandFixedSlot, fixedSlotNames = [] } = fn;
  if (operandFixedSlot) checkIndices(fn, 'operandFixedSlot', operandFixedSlot, operands, -1, fixedSlotNames.length);
  if (fixedSlotNames.length > 1 && new Set(fixedSlotNames).size < fixedSlotNames.length)
    refuseFunction(fn, 'two fixed slots have one name');
  for (const name of ['operandMemorySize', 'operandMemoryAlignment', 'operandFollows', 'operandHint'] as const) {
    if (fn[name]) checkLength(fn, name, fn[name], operands);
  }
}
