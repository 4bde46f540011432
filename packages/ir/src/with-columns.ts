import type { MachineFunction } from './function.js';

/**
 * A copy of a function with some columns replaced. All copies have one hidden class, which a spread would not give
 * them, so the hot loops that read their columns stay monomorphic.
 */
export function withColumns(fn: MachineFunction, changes: Partial<MachineFunction>): MachineFunction {
  const copy: MachineFunction = {
    name: fn.name,
    convention: fn.convention,
    reserved: fn.reserved,
    returnsTwice: fn.returnsTwice,
    valueCount: fn.valueCount,
    valueClass: fn.valueClass,
    valueNames: fn.valueNames,
    blockCount: fn.blockCount,
    blockNames: fn.blockNames,
    blockCounts: fn.blockCounts,
    instructionStart: fn.instructionStart,
    edgeStart: fn.edgeStart,
    edgeTarget: fn.edgeTarget,
    edgeProbability: fn.edgeProbability,
    edgeUnsplittable: fn.edgeUnsplittable,
    phiStart: fn.phiStart,
    phiValue: fn.phiValue,
    phiInputStart: fn.phiInputStart,
    phiInputBlock: fn.phiInputBlock,
    phiInputValue: fn.phiInputValue,
    instructionCount: fn.instructionCount,
    opcode: fn.opcode,
    opcodeNames: fn.opcodeNames,
    instructionFlags: fn.instructionFlags,
    instructionClobbers: fn.instructionClobbers,
    clobberSets: fn.clobberSets,
    operandStart: fn.operandStart,
    operandValue: fn.operandValue,
    operandFlags: fn.operandFlags,
    operandClass: fn.operandClass,
    operandPart: fn.operandPart,
    operandFixed: fn.operandFixed,
    operandTie: fn.operandTie,
  };
  return Object.assign(copy, changes);
}
