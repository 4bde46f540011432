/** How messages and listings name the parts of a function. */
import { firstAtLeast } from '@spillway/arrays';
import { locationIndex, locationKind, LocationKind, type Location } from './allocation.js';
import { InputError } from './errors.js';
import { OperandFlag, type MachineFunction } from './function.js';
import {
  NONE,
  type Block,
  type Instruction,
  type Operand,
  type Register,
  type RegisterClass,
  type Value,
} from './ids.js';
import { unitsFrom } from './register-sets.js';
import { bankOfRegister, bitOfRegister, registerName, type Target } from './target.js';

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

/** The name of the place of so many units from `first`: that of its wide register, or else its units with colons. */
export function placeName(target: Target, first: Register, units: number): string {
  if (units === 1) return registerName(target, first);
  const bit = bitOfRegister(first);
  const [whole] = target.banks[bankOfRegister(first)].parts
    .filter((part) => part.units === units && part.offset === 0 && part.names[bit])
    .sort((a, b) => b.size - a.size);
  return (
    whole?.names[bit] ??
    unitsFrom(first, units)
      .map((unit) => registerName(target, unit))
      .join(':')
  );
}

/** The name of a register's lowest bytes, as many as the class has: `eax` for `rax` and a 32-bit class. */
function nameInClass(target: Target, register: Register, registerClass: RegisterClass): string {
  const { size, units = 1 } = target.classes[registerClass];
  if (units > 1) return placeName(target, register, units);
  const { parts } = target.banks[bankOfRegister(register)];
  const part = parts.find(
    (each) => each.offset === 0 && each.size === size && (each.units ?? 1) === 1 && !each.onRequest,
  );
  return part?.names[bitOfRegister(register)] ?? registerName(target, register);
}

/**
 * A register's name; `slot3` for a slot; `home7` for the constant that instruction 7 loads. `view` narrows a register
 * to a part, given by name, or to the width of a class, given by number as in an edit.
 */
export function locationName(target: Target, location: Location, view?: string | RegisterClass): string {
  const index = locationIndex(location);
  switch (locationKind(location)) {
    case LocationKind.Register: {
      if (view === undefined) return registerName(target, index);
      if (typeof view === 'number') return nameInClass(target, index, view);
      const name = target.banks[bankOfRegister(index)].parts.find((part) => part.name === view)?.names[
        bitOfRegister(index)
      ];
      if (!name) throw new InputError(`register ${registerName(target, index)} has no part named ${view}`);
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
