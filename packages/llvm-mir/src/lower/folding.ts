import { NONE, OperandFlag, type Operand } from '@spillway/ir';
import type { Fold, Opcode } from '../machine/opcodes.js';
import { MentionFlag, widthOf, type Listing } from '../parse/listing.js';
import type { Operands } from './operands.js';

const LAST_POSITION = 30;

export function accessSize(listing: Listing, mention: number, fold: Fold): number {
  return fold.rule.size ?? widthOf(listing, mention);
}

/** Whether the memory of the operand's value can take the access. */
function fits(listing: Listing, operands: Operands, operand: Operand, mention: number, fold: Fold): boolean {
  const value = operands.value[operand];
  if (value === NONE || operands.fixed[operand] !== NONE) return false;
  const { size, alignment } = listing.machine.table.classes[operands.valueClass[value]];
  const access = accessSize(listing, mention, fold);
  if (access > size || (fold.rule.alignment ?? 1) > Math.min(alignment, listing.frame.stackAlignment)) return false;
  // In memory, a narrow write would not clear the rest.
  const { zeroes } = listing.machine.views[listing.mentions.view[mention]];
  return access === size || !zeroes || (operands.flags[operand] & OperandFlag.Def) === 0;
}

/** The rule that puts a mention's operand in memory, along with the operand tied to it. */
export function findFold(listing: Listing, operands: Operands, line: number, mention: number): Fold | undefined {
  const { lines, mentions, machine } = listing;
  const operand = operands.ofMention[mention];
  const tie = operands.tie[operand];
  let positions = 0;
  for (let other = lines.mentionStart[line]; other < lines.mentionStart[line + 1]; other++) {
    const own = operands.ofMention[other];
    if (own === NONE || (own !== operand && own !== tie)) continue;
    if (machine.views[mentions.view[other]].offset > 0) return undefined;
    positions |= 1 << Math.min(mentions.position[other], LAST_POSITION);
  }
  for (const fold of machine.opcodes[lines.opcode[line]].folds) {
    if (fold.positions !== positions || !fits(listing, operands, operand, mention, fold)) continue;
    if (tie === NONE || fits(listing, operands, tie, mention, fold)) return fold;
  }
  return undefined;
}

/** Flags the two inputs of a two-address instruction, unless changing their places would change more than the order. */
export function markCommutable(listing: Listing, operands: Operands, line: number): void {
  const { lines, mentions, machine } = listing;
  const result = lines.mentionStart[line];
  if (lines.mentionStart[line + 1] !== result + 3 || mentions.flags[result] & MentionFlag.Merges) return;
  const tied = operands.ofMention[result + 1];
  const other = operands.ofMention[result + 2];
  if (tied === other || tied === NONE || other === NONE || operands.tie[tied] === NONE) return;
  for (let mention = result + 1; mention < result + 3; mention++) {
    const value = operands.value[operands.ofMention[mention]];
    if (value === NONE || mentions.flags[mention] & MentionFlag.Physical) return;
    if (machine.views[mentions.view[mention]].offset > 0) return;
    // Either value must suit the other's memory form.
    if (machine.table.classes[operands.valueClass[value]].size < widthOf(listing, mention)) return;
  }
  operands.flags[tied] |= OperandFlag.Commutable;
  operands.flags[other] |= OperandFlag.Commutable;
}

export function markMemoryOperands(listing: Listing, operands: Operands, line: number, opcode: Opcode): void {
  const { lines, mentions, machine, source } = listing;
  if (opcode.folds.length === 0 || machine.unfoldable?.test(source.text.slice(lines.start[line], lines.end[line])))
    return;
  for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
    const operand = operands.ofMention[mention];
    if (mentions.flags[mention] & MentionFlag.Physical || operands.flags[operand] & OperandFlag.Memory) continue;
    if (!findFold(listing, operands, line, mention)) continue;
    operands.flags[operand] |= OperandFlag.Memory;
    if (operands.tie[operand] !== NONE) operands.flags[operands.tie[operand]] |= OperandFlag.Memory;
  }
}
