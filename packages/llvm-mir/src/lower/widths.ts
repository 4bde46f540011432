/**
 * Chooses each value's width: the bytes that are both written and read. That keeps moves and slots narrow, and it makes
 * one thing right that LLVM leaves unsaid. In
 *
 *     %0:gr32 = MOV32rm …
 *     undef %1.sub_32bit:gr64 = COPY %0
 *     … = SHL64ri %1
 *
 * the upper half of %1 may be meant as the zeros that the load left above %0. So the demand for it passes through the
 * copy, and %0 is carried at full width. Each demand rises once for each width, so the cost is linear.
 */
import { groupByKey, IntList, ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import { MentionFlag, widthOf, type Listing } from '../listing.js';
import type { Values } from './values.js';

const ALL_BYTES = 1 << 20;

/** Whether the line is a copy that the allocator may remove: within a bank, and from low bytes to low bytes. */
export function isPlainCopy(listing: Listing, values: Values, line: number): boolean {
  const { lines, mentions, machine } = listing;
  const to = lines.mentionStart[line];
  if (!machine.opcodes[lines.opcode[line]].isCopy || lines.mentionStart[line + 1] !== to + 2) return false;
  const written = machine.views[mentions.view[to]];
  const read = machine.views[mentions.view[to + 1]];
  return (
    lines.flags[line] === 0 &&
    (mentions.flags[to] & (MentionFlag.Def | MentionFlag.Merges | MentionFlag.Implicit)) === MentionFlag.Def &&
    (mentions.flags[to + 1] & (MentionFlag.Def | MentionFlag.Implicit)) === 0 &&
    values.mentionValue[to + 1] !== NONE &&
    written.bank === read.bank &&
    written.units === read.units &&
    values.views[values.mentionValue[to]].units === read.units &&
    values.views[values.mentionValue[to + 1]].units === read.units &&
    written.offset + read.offset === 0
  );
}

function isZeroing(listing: Listing, mention: number): boolean {
  const view = listing.machine.views[listing.mentions.view[mention]];
  return view.zeroes && view.size === widthOf(listing, mention);
}

function bytesCopied(listing: Listing, line: number): number {
  const to = listing.lines.mentionStart[line];
  const bytes = Math.min(widthOf(listing, to), widthOf(listing, to + 1));
  const { isExtension } = listing.machine.opcodes[listing.lines.opcode[line]];
  const keepsZeros = bytes === widthOf(listing, to + 1) && isZeroing(listing, to + 1) && isZeroing(listing, to);
  return isExtension || keepsZeros ? ALL_BYTES : bytes;
}

function spreadDemand(read: Int32Array, copyTo: IntList, copyFrom: IntList, copyBytes: IntList): void {
  const { start, members } = groupByKey(copyTo.items, read.length, copyTo.length);
  const pending = new IntList(copyTo.length);
  for (let value = 0; value < read.length; value++) if (start[value] < start[value + 1]) pending.push(value);
  while (pending.length > 0) {
    const to = pending.pop();
    for (let index = start[to]; index < start[to + 1]; index++) {
      const from = copyFrom.items[members[index]];
      const bytes = Math.min(read[to], copyBytes.items[members[index]]);
      if (bytes <= read[from]) continue;
      read[from] = bytes;
      pending.push(from);
    }
  }
}

/** Each value is as wide as LLVM has it, whatever is read of it. */
function keepWidths(listing: Listing, { mentionValue, views }: Values): Int32Array {
  const { mentions, machine, classes } = listing;
  const bytes = ints(views.length);
  for (let mention = 0; mention < mentions.count; mention++) {
    const value = mentionValue[mention];
    if (value === NONE) continue;
    const { offset, size } = machine.views[mentions.view[mention]];
    const isPhysical = (mentions.flags[mention] & MentionFlag.Physical) !== 0;
    bytes[value] = Math.max(bytes[value], isPhysical ? offset + size : classes[mentions.register[mention]].width);
  }
  return bytes.map((width, value) => machine.carrier(views[value].bank, width, views[value].units));
}

export function chooseValueClasses(listing: Listing, values: Values): Int32Array {
  const { lines, mentions, machine } = listing;
  if (!machine.narrowsSlots) return keepWidths(listing, values);
  const { mentionValue, views } = values;
  const read = ints(views.length);
  const written = ints(views.length);
  const [copyTo, copyFrom, copyBytes] = [new IntList(), new IntList(), new IntList()];
  for (const { value } of values.arguments) written[value] = ALL_BYTES;
  for (let line = 0; line < lines.count; line++) {
    const opcode = machine.opcodes[lines.opcode[line]];
    const first = lines.mentionStart[line];
    if (opcode.isDebug) continue;
    if (isPlainCopy(listing, values, line)) {
      const bytes = bytesCopied(listing, line);
      copyTo.push(mentionValue[first]);
      copyFrom.push(mentionValue[first + 1]);
      copyBytes.push(bytes);
      written[mentionValue[first]] = Math.max(written[mentionValue[first]], bytes);
      continue;
    }
    for (let mention = first; mention < lines.mentionStart[line + 1]; mention++) {
      const value = mentionValue[mention];
      if (value === NONE) continue;
      const view = machine.views[mentions.view[mention]];
      const end = view.offset + widthOf(listing, mention);
      if (mentions.flags[mention] & MentionFlag.Def) {
        written[value] = Math.max(written[value], view.zeroes ? ALL_BYTES : end);
      } else {
        read[value] = Math.max(read[value], opcode.isTruncating ? Math.min(end, widthOf(listing, first)) : end);
      }
    }
  }
  spreadDemand(read, copyTo, copyFrom, copyBytes);
  const classes = ints(views.length);
  for (let value = 0; value < views.length; value++) {
    classes[value] = machine.carrier(views[value].bank, Math.min(read[value], written[value]), views[value].units);
  }
  return classes;
}
