import type { Allocation, Instruction, Register } from '@spillway/ir';
import { findFusion } from '../emit/three-address.js';
import { wholeWrittenBy } from '../emit/whole-registers.js';
import type { LoweredText } from '../parse/listing.js';
import { splitLine } from './line-parts.js';

export interface Fused {
  readonly text: string;
  readonly inputs: readonly Register[];
  /** Makes a debug instruction that expects the move name the move's source. */
  undoMove(debugLine: string): string;
}

export function fuseWithMove(
  lowered: LoweredText,
  allocation: Allocation,
  instruction: Instruction,
): Fused | undefined {
  const fusion = findFusion(lowered, allocation, instruction);
  if (!fusion) return undefined;
  const { move, result, inputs, immediate } = fusion;
  const { listing, instructionLine } = lowered;
  const { lines, machine, source } = listing;
  const line = instructionLine[instruction];
  const { notes } = splitLine(listing, line, source.text.slice(lines.start[line], lines.operandsEnd[line]));
  const wholeName = (register: Register): string => `$${machine.table.banks[result.bank].registers[register & 31]}`;
  const holes = new Map([
    ['{to}', `renamable ${result.names[move.to & 31]}`],
    ['{first}', `renamable ${wholeName(inputs[0])}`],
    ['{second}', immediate?.toString() ?? `renamable ${wholeName(inputs[inputs.length - 1])}`],
  ]);
  const whole = wholeWrittenBy(lowered, line, lines.mentionStart[line], true);
  const widening = whole ? [`implicit-def ${whole.names[move.to & 31]}`] : [];
  const code = fusion.code.replace(/\{\w+\}/g, (hole) => holes.get(hole) ?? hole);
  return {
    text: [code, ...widening, ...notes].join(', '),
    inputs,
    undoMove: (debugLine) =>
      debugLine.replace(/\$(\w+)/g, (name, bare: string) => {
        const physical = machine.physical(bare);
        return physical?.register === move.to ? machine.views[physical.view].names[move.from & 31] || '$noreg' : name;
      }),
  };
}
