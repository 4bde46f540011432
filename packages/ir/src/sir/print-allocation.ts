import type { Allocation, Edit } from '../allocation.js';
import { OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Instruction, type Operand } from '../ids.js';
import { mapOwned } from '../build/draft.js';
import { locationName } from '../names.js';
import { allocatedBlocks, editDestination, editSource, emittedOperands, operandName } from '../readers.js';
import { registerName, type Target } from '../target.js';
import { formatInstruction, labelsOf } from './print.js';
import { quoteName } from './scanner.js';

const COMMENT_COLUMN = 40;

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
      const code = `+ ${registerName(target, edit.to)} = rematerialize ${opcodeOf(edit.instruction)}`;
      const result = operands.filter((operand) => fn.operandFlags[operand] & OperandFlag.Def);
      return commented(edit.keepFlags ? `${code} !keep-flags` : code, result);
    }
    const from = locationName(target, editSource(edit), edit.registerClass);
    const to = locationName(target, editDestination(edit), edit.registerClass);
    const operation = `${edit.kind}.${target.classes[edit.registerClass].name}`;
    return edit.kind === 'swap' ? `+ ${operation} ${to}, ${from}` : `+ ${to} = ${operation} ${from}`;
  };

  const lines = [`function ${quoteName(fn.name)} {`];
  allocation.slots.forEach(({ size, alignment }, slot) =>
    lines.push(`  slot${slot} size ${size}, alignment ${alignment}`),
  );
  for (const { block, steps, edges } of allocatedBlocks(fn, target, allocation)) {
    lines.push(`${blocks[block]}:`);
    for (const step of steps)
      lines.push(step.kind === 'instruction' ? instructionLine(step.instruction) : editLine(step));
    if (edges.length > 0) lines.push(`  -> ${edges.map((edge) => blocks[edge.target]).join(', ')}`);
    for (const edge of edges) {
      if (edge.edits.length > 0) lines.push(`${blocks[block]} -> ${blocks[edge.target]}:`);
      for (const edit of edge.edits) lines.push(editLine(edit));
    }
  }
  return `${lines.join('\n')}\n}\n`;
}
