import { NONE, type Instruction } from '@spillway/ir';
import type { LoweredText } from './parse/listing.js';

const REGISTER_OR_MASK = /(^|\s)(\$|%\d)|^csr_|^CustomRegMask/;

export function otherOperands({ listing, instructionLine }: LoweredText, instruction: Instruction): string {
  const line = instructionLine[instruction];
  if (line === NONE) return '';
  const { lines, source } = listing;
  return source.text
    .slice(lines.opcodeStart[line], lines.operandsEnd[line])
    .replace(/^\S+\s*|target-flags\([^)]*\)\s*/g, '')
    .split(/,\s+/)
    .filter((operand) => !REGISTER_OR_MASK.test(operand))
    .join(', ');
}
