import {
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  type Allocation,
  type Instruction,
  type Register,
} from '@spillway/ir';
import type { Lowered } from '../lower/lower.js';
import { LineFlag, MentionFlag } from '../parse/listing.js';
import { splitLine } from './line-parts.js';

export interface Fused {
  readonly text: string;
  readonly inputs: readonly Register[];
  /** Makes a debug instruction that expects the move name the move's source. */
  undoMove(debugLine: string): string;
}

/** Merges a two-address instruction with the move that fills its tied register: `b = a; b += 4` becomes `b = a + 4`. */
export function fuseWithMove(lowered: Lowered, allocation: Allocation, instruction: Instruction): Fused | undefined {
  const { listing, operands, instructionLine, fn } = lowered;
  const { lines, mentions, machine, source } = listing;
  const line = instructionLine[instruction];
  if (line === NONE || allocation.editStart[instruction] === allocation.editStart[instruction + 1]) return undefined;
  const rules = machine.opcodes[lines.opcode[line]].threeAddress;
  const move = allocation.edits[allocation.editStart[instruction + 1] - 1];
  // An instruction whose flags are read is pinned.
  if (rules.length === 0 || move.kind !== 'move' || lines.flags[line] & LineFlag.Pinned) return undefined;

  const result = lines.mentionStart[line];
  const registers: Register[] = [];
  for (let mention = result; mention < lines.mentionStart[line + 1]; mention++) {
    const operand = operands.ofMention[mention];
    if (
      mentions.flags[mention] & (MentionFlag.Physical | MentionFlag.Implicit | MentionFlag.Undef) &&
      mention > result
    ) {
      return undefined;
    }
    if (locationKind(allocation.operandLocations[operand]) !== LocationKind.Register) return undefined;
    registers.push(locationIndex(allocation.operandLocations[operand]));
  }
  if (registers[0] !== move.to || registers.length < 2) return undefined;
  const inputs = registers.slice(1).map((register) => (register === move.to ? move.from : register));

  const parts = splitLine(listing, line, source.text.slice(lines.start[line], lines.operandsEnd[line]));
  const immediate = inputs.length === 1 && !parts.operands[2]?.startsWith('implicit') ? parts.operands[2] : undefined;
  const rule = rules.find((own) => own.immediate === undefined || String(own.immediate) === immediate);
  if (!rule || (immediate !== undefined && !/^-?\d+$/.test(immediate))) return undefined;

  const view = machine.views[mentions.view[result]];
  const wholeName = (register: Register): string => `$${machine.table.banks[view.bank].registers[register & 31]}`;
  const holes = new Map([
    ['{to}', `renamable ${view.names[move.to & 31]}`],
    ['{first}', `renamable ${wholeName(inputs[0])}`],
    ['{second}', immediate ?? `renamable ${wholeName(inputs[inputs.length - 1])}`],
  ]);
  const carrier = machine.viewOfClass(fn.valueClass[operands.value[operands.ofMention[result]]]);
  const widening = carrier.size > view.size ? [`implicit-def ${carrier.names[move.to & 31]}`] : [];
  const code = rule.code.replace(/\{\w+\}/g, (hole) => holes.get(hole) ?? hole);
  return {
    text: [code, ...widening, ...parts.notes].join(', '),
    inputs,
    undoMove: (debugLine) =>
      debugLine.replace(/\$(\w+)/g, (name, bare: string) => {
        const physical = machine.physical(bare);
        return physical?.register === move.to ? machine.views[physical.view].names[move.from & 31] || '$noreg' : name;
      }),
  };
}
