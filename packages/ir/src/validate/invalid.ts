import { InputError } from '../errors.js';
import type { MachineFunction } from '../function.js';
import { NONE, type Block, type Instruction, type Operand, type Phi } from '../ids.js';
import { blockLabel, describeInstruction, describeOperand, ownerOf, valueLabel } from '../names.js';

export type Culprit = 'function' | 'block' | 'edges' | 'phi' | 'instruction' | 'operand';

/** Remembers what is at fault, so that a reader can add its place in the text. */
export class InvalidFunction extends InputError {
  constructor(
    message: string,
    readonly culprit: Culprit,
    readonly index: number,
  ) {
    super(message);
  }
}

export function refuseFunction(fn: MachineFunction, cause: string): never {
  throw new InvalidFunction(`function ${fn.name}: ${cause}`, 'function', NONE);
}

export function refuseBlock(fn: MachineFunction, block: Block, cause: string): never {
  throw new InvalidFunction(`function ${fn.name}, block ${blockLabel(fn, block)}: ${cause}`, 'block', block);
}

export function refuseEdges(fn: MachineFunction, block: Block, cause: string): never {
  throw new InvalidFunction(`function ${fn.name}, block ${blockLabel(fn, block)}: ${cause}`, 'edges', block);
}

export function refusePhi(fn: MachineFunction, phi: Phi, cause: string): never {
  const place = `block ${blockLabel(fn, ownerOf(fn.phiStart, phi))}, phi of ${valueLabel(fn, fn.phiValue[phi])}`;
  throw new InvalidFunction(`function ${fn.name}, ${place}: ${cause}`, 'phi', phi);
}

export function refuseInstruction(fn: MachineFunction, instruction: Instruction, cause: string): never {
  const place = describeInstruction(fn, instruction);
  throw new InvalidFunction(`function ${fn.name}, ${place}: ${cause}`, 'instruction', instruction);
}

export function refuseOperand(fn: MachineFunction, operand: Operand, cause: string): never {
  throw new InvalidFunction(`function ${fn.name}, ${describeOperand(fn, operand)}: ${cause}`, 'operand', operand);
}
