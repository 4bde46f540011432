import { bytes, ints } from '@spillway/arrays';
import type { MachineFunction } from './function.js';
import { NONE } from './ids.js';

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
    objective: fn.objective,
    encoding: fn.encoding,
    valueCount: fn.valueCount,
    valueClass: fn.valueClass,
    valueIsReference: fn.valueIsReference,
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
    instructionForms: fn.instructionForms,
    operandStart: fn.operandStart,
    operandValue: fn.operandValue,
    operandFlags: fn.operandFlags,
    operandClass: fn.operandClass,
    operandPart: fn.operandPart,
    operandFixed: fn.operandFixed,
    operandTie: fn.operandTie,
    operandMemorySize: fn.operandMemorySize,
    operandMemoryAlignment: fn.operandMemoryAlignment,
    operandFollows: fn.operandFollows,
    operandHint: fn.operandHint,
    operandFixedSlot: fn.operandFixedSlot,
    fixedSlotNames: fn.fixedSlotNames,
  };
  return Object.assign(copy, changes);
}

type OperandColumns = Pick<
  MachineFunction,
  Exclude<Extract<keyof MachineFunction, `operand${string}`>, 'operandStart'>
>;

/**
 * New operand columns, whose rows come from the operands that `sources` names. An operand's tie and the
 * operand that it follows must be among them. A source of `NONE` gives an undefined use of class 0 without constraints, to be filled in.
 */
export function selectOperands(fn: MachineFunction, sources: ArrayLike<number>): OperandColumns {
  const { length } = sources;
  const rowOf = ints(fn.operandValue.length);
  for (let at = 0; at < length; at++) if (sources[at] !== NONE) rowOf[sources[at]] = at;
  function select<Column extends Int32Array | Int8Array | Uint8Array>(from: Column, to: Column, blank: number): Column {
    for (let at = 0; at < length; at++) to[at] = sources[at] === NONE ? blank : from[sources[at]];
    return to;
  }
  function selectLinks(from: Int32Array): Int32Array {
    const links = select(from, ints(length), NONE);
    for (let at = 0; at < length; at++) if (links[at] !== NONE) links[at] = rowOf[links[at]];
    return links;
  }
  return {
    operandValue: select(fn.operandValue, ints(length), NONE),
    operandFlags: select(fn.operandFlags, bytes(length), 0),
    operandClass: select(fn.operandClass, ints(length), 0),
    operandPart: select(fn.operandPart, new Int8Array(length), NONE),
    operandFixed: select(fn.operandFixed, ints(length), NONE),
    operandTie: selectLinks(fn.operandTie),
    operandMemorySize: fn.operandMemorySize && select(fn.operandMemorySize, ints(length), 0),
    operandMemoryAlignment: fn.operandMemoryAlignment && select(fn.operandMemoryAlignment, ints(length), 0),
    operandFollows: fn.operandFollows && selectLinks(fn.operandFollows),
    operandHint: fn.operandHint && select(fn.operandHint, ints(length), NONE),
    operandFixedSlot: fn.operandFixedSlot && select(fn.operandFixedSlot, ints(length), NONE),
  };
}
