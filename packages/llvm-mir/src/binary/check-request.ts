import { InputError, NONE } from '@spillway/ir';
import { MentionFlag } from '../listing.js';
import type { ReportedInstruction, Request } from './request.js';

/** LLVM also numbers the registers and blocks that it has deleted, which take no words of the request. */
const NUMBERS_PER_WORD = 16;
const LEAST_NUMBERS = 1 << 20;

/** Refuses a number that names nothing, since tables are sized by those. Linear. */
export function checkRequest(request: Request, wordCount: number): void {
  const { name, table, classes, masks, opcodes, virtualCount, blocks } = request;
  const mostNumbers = LEAST_NUMBERS + NUMBERS_PER_WORD * wordCount;
  function check(what: string, number: number, count: number, least = 0): void {
    if (number < least || number >= count)
      throw new InputError(`${name}: the plugin's request is malformed: ${what} ${number} is out of range`);
  }
  function checkInstruction({ opcode, mask, look, operands }: ReportedInstruction): void {
    check('opcode', opcode, opcodes.length);
    check('mask', mask, masks.length, NONE);
    check('look', look, wordCount);
    for (const { position, facts, register, ownClass, allowedClass } of operands) {
      check('operand', position, mostNumbers);
      check('register', register, facts & MentionFlag.Physical ? table.registers.length : virtualCount);
      check('class', ownClass, classes.length, NONE);
      check('class', allowedClass, classes.length, NONE);
    }
  }
  check('the count of registers', virtualCount, mostNumbers);
  for (const { number, entryMask, successors, instructions } of blocks) {
    check('block', number, mostNumbers);
    check('mask', entryMask, masks.length, NONE);
    for (const { block } of successors) check('block', block, blocks.length);
    instructions.forEach(checkInstruction);
  }
}
