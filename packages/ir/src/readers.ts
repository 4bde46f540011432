/** An allocation in the form that a code generator wants. */
import {
  editsAtEnd,
  editsBefore,
  editsOnEdge,
  InstructionFate,
  locationIndex,
  locationKind,
  LocationKind,
  registerLocation,
  slotLocation,
  type Allocation,
  type Edit,
  type Location,
  type StackMap,
} from './allocation.js';
import { mapOwned } from './build/draft.js';
import { InstructionFlag, OperandFlag, type MachineFunction } from './function.js';
import { NONE, type Block, type Instruction, type Operand, type Register, type RegisterClass } from './ids.js';
import { locationName } from './names.js';
import { registersOf } from './register-sets.js';
import { registerLimit, unitsOf, type Target } from './target.js';

/** One of the function's own instructions that is to be emitted. */
export interface InstructionStep {
  readonly kind: 'instruction';
  readonly instruction: Instruction;
  /** The operands' locations in the order to emit them: commuted uses have changed places already. */
  readonly locations: readonly Location[];
  /** The same as text. A register is named for its operand's part, or else for the width of the operand's class. */
  readonly names: readonly string[];
  /** Only at a safepoint. */
  readonly stackMap?: StackMap;
}

export interface AllocatedBlock {
  readonly block: Block;
  /** All that the block executes, in order. Copies, phis and dropped constants are gone. */
  readonly steps: readonly (InstructionStep | Edit)[];
  /** In the order given. An edge with edits needs a block of its own for them. */
  readonly edges: readonly { readonly target: Block; readonly edits: readonly Edit[] }[];
}

export interface SlotLayout {
  /** Of each slot, from the start of an area that has `alignment`; `NONE` for a fixed slot, which is not in it. */
  readonly offsets: readonly number[];
  /** A multiple of `alignment`. */
  readonly size: number;
  readonly alignment: number;
}

export function editSource(edit: Exclude<Edit, { kind: 'rematerialize' }>): Location {
  return edit.kind === 'reload' ? slotLocation(edit.from) : registerLocation(edit.from);
}

export function editDestination(edit: Edit): Location {
  return edit.kind === 'store' ? slotLocation(edit.to) : registerLocation(edit.to);
}

/** An instruction's operands in the order to emit them. */
export function emittedOperands(fn: MachineFunction, allocation: Allocation, instruction: Instruction): Operand[] {
  const operands = mapOwned(fn.operandStart, instruction, (operand) => operand);
  if (allocation.instructionFates[instruction] !== InstructionFate.Commuted) return operands;
  const [a, b] = operands.filter((operand) => fn.operandFlags[operand] & OperandFlag.Commutable);
  return operands.map((operand) => (operand === a ? b : operand === b ? a : operand));
}

export function operandName(fn: MachineFunction, target: Target, allocation: Allocation, operand: Operand): string {
  const registerClass = fn.operandClass[operand];
  const part = fn.operandPart[operand];
  const view = part === NONE ? registerClass : target.banks[target.classes[registerClass].bank].parts[part].name;
  return locationName(target, allocation.operandLocations[operand], view);
}

export function stackMapsByInstruction({ stackMaps = [] }: Allocation): Map<Instruction, StackMap> {
  return new Map(stackMaps.map((map) => [map.instruction, map]));
}

/** The allocated function, block by block. */
export function allocatedBlocks(fn: MachineFunction, target: Target, allocation: Allocation): AllocatedBlock[] {
  const stackMaps = stackMapsByInstruction(allocation);
  return Array.from({ length: fn.blockCount }, (_, block) => {
    const steps: (InstructionStep | Edit)[] = [];
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      for (const edit of editsBefore(allocation, instruction)) steps.push(edit);
      if (allocation.instructionFates[instruction] === InstructionFate.Removed) continue;
      if (fn.instructionFlags[instruction] & InstructionFlag.Entries) continue;
      const stackMap = stackMaps.get(instruction);
      const operands = emittedOperands(fn, allocation, instruction);
      const locations = operands.map((operand) => allocation.operandLocations[operand]);
      const names = operands.map((operand) => operandName(fn, target, allocation, operand));
      steps.push({ kind: 'instruction', instruction, locations, names, ...(stackMap && { stackMap }) });
    }
    for (const edit of editsAtEnd(fn, allocation, block)) steps.push(edit);
    const edges = mapOwned(fn.edgeStart, block, (edge) => ({
      target: fn.edgeTarget[edge],
      edits: editsOnEdge(fn, allocation, edge),
    }));
    return { block, steps, edges };
  });
}

/** Packs the slots into one area of the frame, the most used first. */
export function layOutSlots({ slots }: Allocation): SlotLayout {
  const roundUp = (offset: number, multiple: number): number => Math.ceil(offset / multiple) * multiple;
  let end = 0;
  let alignment = 1;
  const offsets = slots.map((slot) => {
    if (slot.fixed !== undefined) return NONE;
    const offset = roundUp(end, slot.alignment);
    end = offset + slot.size;
    alignment = Math.max(alignment, slot.alignment);
    return offset;
  });
  return { offsets, size: roundUp(end, alignment), alignment };
}

/** The class that says how many units an edit writes. */
export function editClass(fn: MachineFunction, edit: Edit): RegisterClass {
  if (edit.kind !== 'rematerialize') return edit.registerClass;
  const first = fn.operandStart[edit.instruction];
  return fn.operandClass[fn.operandFlags[first] & OperandFlag.Def ? first : first + 1];
}

/** The callee-saved registers that the allocated code writes or clobbers, which its prologue must save, unit by unit. */
export function registersToSave(fn: MachineFunction, target: Target, allocation: Allocation): Register[] {
  const written = new Uint8Array(registerLimit(target));
  const write = (first: Register, registerClass: RegisterClass): void => {
    for (let unit = unitsOf(target, registerClass) - 1; unit >= 0; unit--) written[first + unit] = 1;
  };
  allocation.operandLocations.forEach((location, operand) => {
    if (!(fn.operandFlags[operand] & OperandFlag.Def) || locationKind(location) !== LocationKind.Register) return;
    write(locationIndex(location), fn.operandClass[operand]);
  });
  for (const edit of allocation.edits) {
    if (edit.kind !== 'store') write(edit.to, editClass(fn, edit));
    if (edit.kind === 'swap') write(edit.from, edit.registerClass);
  }
  for (const set of new Set(fn.instructionClobbers)) {
    for (const register of set === NONE ? [] : registersOf(target, fn.clobberSets[set])) written[register] = 1;
  }
  return registersOf(target, target.conventions[fn.convention].calleeSaved).filter((register) => written[register]);
}
