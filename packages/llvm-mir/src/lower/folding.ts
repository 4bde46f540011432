import { NONE, OperandFlag, type Operand } from '@spillway/ir';
import { MentionFlag, widthOf, type Listing, type MemoryForm } from '../listing.js';
import type { Operands } from './operands.js';

const LAST_POSITION = 30;

export function positionBit(position: number): number {
  return 1 << Math.min(position, LAST_POSITION);
}

export function accessSize(listing: Listing, mention: number, form: MemoryForm): number {
  return form.size ?? widthOf(listing, mention);
}

/** Whether the slot of the operand's value can take the access. */
function fits(listing: Listing, operands: Operands, operand: Operand, mention: number, form: MemoryForm): boolean {
  const value = operands.value[operand];
  if (value === NONE || operands.fixed[operand] !== NONE) return false;
  const { size, alignment, units = 1 } = listing.machine.table.classes[operands.valueClass[value]];
  const access = accessSize(listing, mention, form);
  if (access > size || form.alignment > Math.min(alignment, listing.frame.stackAlignment)) return false;
  const view = listing.machine.views[listing.mentions.view[mention]];
  if (view.units !== units || (access < size && !listing.machine.narrowsSlots)) return false;
  // In memory, a narrow write would not clear the rest.
  return access === size || !view.zeroes || (operands.flags[operand] & OperandFlag.Def) === 0;
}

/** The one of `forms` that puts a mention's operand in memory, along with the operand tied to it. */
export function findForm<Form extends MemoryForm>(
  listing: Listing,
  operands: Operands,
  line: number,
  mention: number,
  forms: readonly Form[],
): Form | undefined {
  const { lines, mentions, machine } = listing;
  const operand = operands.ofMention[mention];
  const tie = operands.tie[operand];
  let positions = 0;
  for (let other = lines.mentionStart[line]; other < lines.mentionStart[line + 1]; other++) {
    const own = operands.ofMention[other];
    if (own === NONE || (own !== operand && own !== tie)) continue;
    if (machine.views[mentions.view[other]].offset > 0) return undefined;
    positions |= positionBit(mentions.position[other]);
  }
  for (const form of forms) {
    if (form.positions !== positions || !fits(listing, operands, operand, mention, form)) continue;
    if (tie === NONE || fits(listing, operands, tie, mention, form)) return form;
  }
  return undefined;
}

/** Flags the two inputs of a two-address instruction, unless changing their places would change more than the order. */
export function markCommutable(listing: Listing, operands: Operands, line: number): void {
  const { lines, mentions, machine, facts } = listing;
  const pair = facts.commutable(line);
  if (!pair || mentions.flags[lines.mentionStart[line]] & MentionFlag.Merges) return;
  const tied = operands.ofMention[pair[0]];
  const other = operands.ofMention[pair[1]];
  if (tied === other || tied === NONE || other === NONE || operands.tie[tied] === NONE) return;
  for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
    // A third input that shares the operand would not change places with it.
    if (operands.ofMention[mention] === other && mention !== pair[1]) return;
  }
  for (const mention of pair) {
    const value = operands.value[operands.ofMention[mention]];
    if (value === NONE || mentions.flags[mention] & (MentionFlag.Physical | MentionFlag.Grouped)) return;
    const { offset, units } = machine.views[mentions.view[mention]];
    const carrier = machine.table.classes[operands.valueClass[value]];
    // Either value must suit the other's memory form.
    if (offset > 0 || units !== (carrier.units ?? 1) || carrier.size < widthOf(listing, mention)) return;
  }
  operands.flags[tied] |= OperandFlag.Commutable;
  operands.flags[other] |= OperandFlag.Commutable;
}

export function markMemoryOperands(listing: Listing, operands: Operands, line: number): void {
  const { lines, mentions, facts } = listing;
  for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
    const operand = operands.ofMention[mention];
    if (mentions.flags[mention] & MentionFlag.Physical || operands.flags[operand] & OperandFlag.Memory) continue;
    const forms = facts.memoryForms(line, mention);
    const form = forms.length > 0 ? findForm(listing, operands, line, mention, forms) : undefined;
    if (!form) continue;
    const size = accessSize(listing, mention, form);
    operands.allowMemory(operand, size, form.alignment);
    if (operands.tie[operand] !== NONE) operands.allowMemory(operands.tie[operand], size, form.alignment);
  }
}
