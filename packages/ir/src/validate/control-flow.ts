/** Checks edges, terminators and phis. */
import { ints } from '@spillway/arrays';
import { InstructionFlag, type MachineFunction } from '../function.js';
import { NONE, type Block } from '../ids.js';
import { blockLabel, valueLabel } from '../names.js';
import type { Target } from '../target.js';
import { refuseBlock, refuseEdges, refuseInstruction, refusePhi } from './invalid.js';

/** Wide enough for probabilities that were rounded to three places. */
const SUM_TOLERANCE = 0.002;

function checkBlock(fn: MachineFunction, block: Block): void {
  const count = fn.blockCounts?.[block] ?? 0;
  if (Number.isNaN(count)) refuseBlock(fn, block, 'it has no count, though other blocks do');
  if (!(count >= 0 && count < Infinity))
    refuseBlock(fn, block, `its count is ${count}, but must be finite and not negative`);
  const last = fn.instructionStart[block + 1] - 1;
  for (let instruction = fn.instructionStart[block]; instruction < last; instruction++) {
    if (!(fn.instructionFlags[instruction] & InstructionFlag.Terminator)) continue;
    refuseInstruction(fn, instruction, 'a terminator must be the last instruction of its block');
  }
  const terminated = last >= fn.instructionStart[block] && fn.instructionFlags[last] & InstructionFlag.Terminator;
  if (!terminated && fn.edgeStart[block + 1] - fn.edgeStart[block] > 1) {
    refuseEdges(fn, block, 'it has several edges, so its last instruction must be a terminator');
  }
}

/** Returns the number of predecessors of each block, reachable or not. */
export function checkBlocks(fn: MachineFunction): Int32Array {
  const predecessorCount = ints(fn.blockCount);
  const lastSource = ints(fn.blockCount).fill(NONE);
  for (let block = 0; block < fn.blockCount; block++) {
    checkBlock(fn, block);
    let sum = 0;
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const to = fn.edgeTarget[edge];
      const probability = fn.edgeProbability[edge];
      if (lastSource[to] === block) refuseEdges(fn, block, `it has two edges to ${blockLabel(fn, to)}; merge them`);
      if (!(probability >= 0 && probability <= 1 + SUM_TOLERANCE)) {
        refuseEdges(fn, block, `the edge to ${blockLabel(fn, to)} has probability ${probability}, outside 0 to 1`);
      }
      lastSource[to] = block;
      predecessorCount[to]++;
      sum += probability;
    }
    if (fn.edgeStart[block] < fn.edgeStart[block + 1] && Math.abs(sum - 1) > SUM_TOLERANCE) {
      refuseEdges(fn, block, `the probabilities of its edges sum to ${sum}, not to 1`);
    }
  }
  return predecessorCount;
}

function sourcesByTarget(
  fn: MachineFunction,
  predecessorCount: Int32Array,
): { start: Int32Array; sources: Int32Array } {
  const start = ints(fn.blockCount + 1);
  for (let block = 0, total = 0; block <= fn.blockCount; block++) start[block] = total += predecessorCount[block] ?? 0;
  const sources = ints(fn.edgeTarget.length);
  for (let block = fn.blockCount - 1; block >= 0; block--) {
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++)
      sources[--start[fn.edgeTarget[edge]]] = block;
  }
  return { start, sources };
}

export function checkPhis(fn: MachineFunction, target: Target, predecessorCount: Int32Array): void {
  if (fn.phiValue.length === 0) return;
  if (fn.phiStart[1] > 0) refusePhi(fn, 0, 'the entry block cannot have a phi; put an empty block before it');
  const { start, sources } = sourcesByTarget(fn, predecessorCount);
  const leadsTo = ints(fn.blockCount).fill(NONE);
  const coveredBy = ints(fn.blockCount).fill(NONE);
  const phiBlock = ints(fn.valueCount).fill(NONE);
  for (let block = 1; block < fn.blockCount; block++) {
    for (let index = start[block]; index < start[block + 1]; index++) leadsTo[sources[index]] = block;
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      const value = fn.phiValue[phi];
      if (phiBlock[value] === block) refusePhi(fn, phi, 'another phi of this block defines the same value');
      phiBlock[value] = block;
      for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
        const from = fn.phiInputBlock[input];
        const source = fn.phiInputValue[input];
        if (leadsTo[from] !== block) refusePhi(fn, phi, `block ${blockLabel(fn, from)} is not a predecessor`);
        if (coveredBy[from] === phi) refusePhi(fn, phi, `it has two inputs from block ${blockLabel(fn, from)}`);
        coveredBy[from] = phi;
        const given = target.classes[fn.valueClass[source]];
        const wanted = target.classes[fn.valueClass[value]];
        if (given.bank !== wanted.bank) refusePhi(fn, phi, `its input ${valueLabel(fn, source)} is in another bank`);
        if ((given.units ?? 1) !== (wanted.units ?? 1)) {
          refusePhi(fn, phi, `its input ${valueLabel(fn, source)} takes another number of registers`);
        }
        if (given.size !== wanted.size || given.alignment !== wanted.alignment) {
          const copy = `insert a copy to class ${wanted.name} in block ${blockLabel(fn, from)}`;
          refusePhi(fn, phi, `its input ${valueLabel(fn, source)} has another size or alignment; ${copy}`);
        }
      }
      for (let index = start[block]; index < start[block + 1]; index++) {
        if (coveredBy[sources[index]] === phi) continue;
        refusePhi(fn, phi, `it misses an input from its predecessor ${blockLabel(fn, sources[index])}`);
      }
    }
  }
}
