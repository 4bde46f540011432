/** How messages and listings name the parts of a function. */
import { locationIndex, locationKind, LocationKind, type Location } from './allocation.js';
import { firstAtLeast } from './flow/flow-graph.js';
import { OperandFlag, type MachineFunction } from './function.js';
import { NONE, type Block, type Instruction, type Operand, type Value } from './ids.js';
import { bankOfRegister, registerName, type Target } from './target.js';

export function valueLabel(fn: MachineFunction, value: Value): string {
  return value === NONE ? 'undef' : `%${fn.valueNames[value] ?? value}`;
}

export function blockLabel(fn: MachineFunction, block: Block): string {
  return fn.blockNames[block] ?? String(block);
}

/** The owner of an item, by a `…Start` column. */
export function ownerOf(start: Int32Array, item: number): number {
  return firstAtLeast(start, 0, start.length, item + 1) - 1;
}

export function describeInstruction(fn: MachineFunction, instruction: Instruction): string {
  const block = ownerOf(fn.instructionStart, instruction);
  const opcode = fn.opcodeNames[fn.opcode[instruction]];
  return `block ${blockLabel(fn, block)}, instruction ${instruction - fn.instructionStart[block]} (${opcode})`;
}

export function describeOperand(fn: MachineFunction, operand: Operand): string {
  const instruction = ownerOf(fn.operandStart, operand);
  const role = fn.operandFlags[operand] & OperandFlag.Def ? 'definition' : 'use';
  const label = `${role} of ${valueLabel(fn, fn.operandValue[operand])}`;
  return `${describeInstruction(fn, instruction)}, operand ${operand - fn.operandStart[instruction]} (${label})`;
}

/** A register's name, or that of its part with the given name; `slot3` for a slot; `home7` for a constant's home. */
export function locationName(target: Target, location: Location, part?: string): string {
  const index = locationIndex(location);
  switch (locationKind(location)) {
    case LocationKind.Register: {
      if (part === undefined) return registerName(target, index);
      const name = target.banks[bankOfRegister(index)].parts.find((each) => each.name === part)?.names[index & 31];
      if (!name) throw new RangeError(`register ${registerName(target, index)} has no part named ${part}`);
      return name;
    }
    case LocationKind.Slot:
      return `slot${index}`;
    case LocationKind.Home:
      return `home${index}`;
    case LocationKind.None:
      return 'nowhere';
  }
}
