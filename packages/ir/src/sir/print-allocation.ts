import {
  editsAtEnd,
  editsBefore,
  editsOnEdge,
  InstructionFate,
  type Allocation,
  type Edit,
  type StackMap,
} from '../allocation.js';
import { OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Instruction, type Operand } from '../ids.js';
import { mapOwned } from '../build/draft.js';
import { locationName, placeName } from '../names.js';
import {
  editClass,
  editDestination,
  editSource,
  emittedOperands,
  operandName,
  stackMapsByInstruction,
} from '../readers.js';
import { unitsOf, type Target } from '../target.js';
import { formatInstruction, labelsOf } from './print.js';
import { quoteName } from './scanner.js';

const COMMENT_COLUMN = 40;
/** A line holds on to the pieces that it was made of until it is joined, and those take ten times its space. */
const LINES_PER_CHUNK = 1024;

/**
 * The allocated function as a listing for people: locations in place of values, which move to a comment, and the edits
 * where they run, marked with `+`. It is not meant to be parsed.
 */
export function printAllocation(fn: MachineFunction, target: Target, allocation: Allocation): string {
  const values = labelsOf(fn.valueNames, fn.valueCount);
  const blocks = labelsOf(fn.blockNames, fn.blockCount);
  const opcodeOf = (instruction: Instruction): string => quoteName(fn.opcodeNames[fn.opcode[instruction]]);
  const valueOf = (operand: Operand): string =>
    fn.operandValue[operand] === NONE ? 'undef' : `%${values[fn.operandValue[operand]]}`;
  const commented = (code: string, operands: readonly Operand[]): string =>
    operands.length > 0 ? `${code.padEnd(COMMENT_COLUMN)} # ${operands.map(valueOf).join(', ')}` : code;

  const instructionLine = (instruction: Instruction): string => {
    const operands = emittedOperands(fn, allocation, instruction);
    const place = (operand: Operand): string => operandName(fn, target, allocation, operand);
    return commented(`  ${formatInstruction(fn, opcodeOf(instruction), operands, place)}`, operands);
  };
  const editLine = (edit: Edit): string => {
    if (edit.kind === 'rematerialize') {
      const operands = mapOwned(fn.operandStart, edit.instruction, (operand) => operand);
      const place = placeName(target, edit.to, unitsOf(target, editClass(fn, edit)));
      const code = `+ ${place} = rematerialize ${opcodeOf(edit.instruction)}`;
      const result = operands.filter((operand) => fn.operandFlags[operand] & OperandFlag.Def);
      return commented(edit.keepFlags ? `${code} !keep-flags` : code, result);
    }
    const from = locationName(target, editSource(edit), edit.registerClass);
    const to = locationName(target, editDestination(edit), edit.registerClass);
    const operation = `${edit.kind}.${target.classes[edit.registerClass].name}`;
    return edit.kind === 'swap' ? `+ ${operation} ${to}, ${from}` : `+ ${to} = ${operation} ${from}`;
  };

  const stackMaps = stackMapsByInstruction(allocation);
  const mapLine = ({ references }: StackMap): string => {
    const held = references.map(
      ({ value, locations }) =>
        `%${values[value]} in ${locations.map((each) => locationName(target, each)).join(', ')}`,
    );
    return `    stack map: ${held.join('; ') || 'empty'}`;
  };

  const chunks: string[] = [];
  let lines: string[] = [];
  const print = (line: string): void => {
    if (lines.length === LINES_PER_CHUNK) {
      chunks.push(lines.join('\n'));
      lines = [];
    }
    lines.push(line);
  };
  const printEdits = (edits: readonly Edit[]): void => edits.forEach((edit) => print(editLine(edit)));

  print(`function ${quoteName(fn.name)} {`);
  allocation.slots.forEach(({ size, alignment, fixed }, slot) => {
    print(
      `  slot${slot} size ${size}, alignment ${alignment}${fixed === undefined ? '' : `, fixed ${quoteName(fixed)}`}`,
    );
  });
  for (let block = 0; block < fn.blockCount; block++) {
    print(`${blocks[block]}:`);
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      printEdits(editsBefore(allocation, instruction));
      if (allocation.instructionFates[instruction] !== InstructionFate.Removed) print(instructionLine(instruction));
      const map = stackMaps.get(instruction);
      if (map) print(mapLine(map));
    }
    printEdits(editsAtEnd(fn, allocation, block));
    const successors = mapOwned(fn.edgeStart, block, (edge) => blocks[fn.edgeTarget[edge]]);
    if (successors.length > 0) print(`  -> ${successors.join(', ')}`);
    successors.forEach((successor, place) => {
      const edits = editsOnEdge(fn, allocation, fn.edgeStart[block] + place);
      if (edits.length > 0) print(`${blocks[block]} -> ${successor}:`);
      printEdits(edits);
    });
  }
  return [...chunks, ...lines, '}\n'].join('\n');
}
