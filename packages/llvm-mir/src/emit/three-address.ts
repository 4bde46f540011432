import {
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  type Allocation,
  type Edit,
  type Instruction,
  type Register,
} from '@spillway/ir';
import { LineFlag, MentionFlag } from '../listing.js';
import type { Lowered } from '../lower/lower.js';
import type { View } from '../machine/machine.js';

/** A two-address instruction merged with the move that fills its tied register: `b = a; b += 4` as `b = a + 4`. */
export interface Fusion {
  readonly move: Extract<Edit, { kind: 'move' | 'swap' }>;
  /** The description's template. */
  readonly code: string;
  readonly result: View;
  readonly inputs: readonly Register[];
  /** Takes the place of a second input. */
  readonly immediate: number | undefined;
}

export function findFusion(lowered: Lowered, allocation: Allocation, instruction: Instruction): Fusion | undefined {
  const { listing, operands, instructionLine } = lowered;
  const { lines, mentions, machine, facts } = listing;
  const line = instructionLine[instruction];
  if (line === NONE || allocation.editStart[instruction] === allocation.editStart[instruction + 1]) return undefined;
  const rules = machine.opcodes[lines.opcode[line]].threeAddress;
  const move = allocation.edits[allocation.editStart[instruction + 1] - 1];
  // An instruction whose flags are read is pinned.
  if (rules.length === 0 || move.kind !== 'move' || lines.flags[line] & LineFlag.Pinned) return undefined;

  const result = lines.mentionStart[line];
  const registers: Register[] = [];
  for (let mention = result; mention < lines.mentionStart[line + 1]; mention++) {
    const isOdd = mentions.flags[mention] & (MentionFlag.Physical | MentionFlag.Implicit | MentionFlag.Undef);
    if (isOdd && mention > result) return undefined;
    const location = allocation.operandLocations[operands.ofMention[mention]];
    if (locationKind(location) !== LocationKind.Register) return undefined;
    registers.push(locationIndex(location));
  }
  if (registers[0] !== move.to || registers.length < 2) return undefined;
  const inputs = registers.slice(1).map((register) => (register === move.to ? move.from : register));
  const immediate = inputs.length === 1 ? facts.immediate(line) : undefined;
  const rule = rules.find((own) => own.immediate === undefined || own.immediate === immediate);
  if (!rule || (inputs.length === 1 && immediate === undefined && rule.code.includes('{second}'))) return undefined;
  return { move, code: rule.code, result: machine.views[mentions.view[result]], inputs, immediate };
}
