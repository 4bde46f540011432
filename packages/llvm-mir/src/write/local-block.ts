/**
 * Before allocation, llc may lay out a function's stack objects as one block, and then reach several far objects from
 * one base register, by their distances. MIR text keeps each object's `local-offset` but not that the block is in force,
 * so llc lays the objects out anew, in the order of the list, from wherever the saved registers end. The distances come
 * out the same if the list is in the block's order and starts at the same place within the block's alignment.
 */
import type { Header } from '../parse/header.js';
import type { TextListing } from '../parse/listing.js';

/** Every object of a smaller block is within the reach of an offset, so it has no base registers. */
const SMALLEST_FAR_BLOCK = 1024;
const SMALLEST_FAR_BLOCK_ON_AARCH64 = 120;

export interface StackObject {
  readonly text: string;
  readonly id: number;
  readonly size: number;
  readonly alignment: number;
  readonly localOffset: number | undefined;
}

function numberIn(text: string, key: string): number | undefined {
  const found = new RegExp(`[{\\s]${key}:\\s*(-?\\d+)`).exec(text.replace(/'[^'\n]*'/g, ''));
  return found ? Number(found[1]) : undefined;
}

export function readStackObjects(section: string): StackObject[] {
  const entries = section.split(/^[ \t]*- (?=[{a-z])/m);
  return entries.slice(1).map((text) => ({
    text: `  - ${text}`,
    id: numberIn(text, 'id') ?? 0,
    size: numberIn(text, 'size') ?? 0,
    alignment: numberIn(text, 'alignment') ?? 1,
    localOffset: numberIn(text, 'local-offset'),
  }));
}

/** The id of the stack protector's canary. */
export function protectorOf(header: Header): number | undefined {
  const found = /stackProtector:\s*'%stack\.(\d+)/.exec(header.text('frameInfo'));
  return found ? Number(found[1]) : undefined;
}

/** The objects as text, after any padding that keeps their distances. The padding takes ids from `firstFreeId` on. */
export function keepLocalBlock(
  { header, frame }: TextListing,
  objects: readonly StackObject[],
  firstFreeId: number,
): string {
  const frameInfo = header.text('frameInfo');
  // llc puts the stack protector first wherever it is listed, and never reaches it from a base register.
  const protector = protectorOf(header);
  const isMember = ({ id, localOffset }: StackObject): boolean => localOffset !== undefined && id !== protector;
  const members = objects.filter(isMember).sort((a, b) => (b.localOffset ?? 0) - (a.localOffset ?? 0));
  const textOf = (list: readonly StackObject[]): string => list.map(({ text }) => text).join('');
  const inOrder = textOf(members) + textOf(objects.filter((object) => !isMember(object)));
  const isAArch64 = frame.architecture === 'aarch64';
  const smallestFar = isAArch64 ? SMALLEST_FAR_BLOCK_ON_AARCH64 : SMALLEST_FAR_BLOCK;
  if (members.length < 2 || (numberIn(frameInfo, 'localFrameSize') ?? 0) < smallestFar) {
    // The block's order is also the one that puts arrays next to the canary.
    return protector === undefined ? textOf(objects) : inOrder;
  }

  const alignment = members.reduce((largest, member) => Math.max(largest, member.alignment), 1);
  const [{ localOffset = 0, size, alignment: firstAlignment }] = members;
  const gap = -(localOffset + size) % alignment;
  // On AArch64, llc would move the first object that fits into a hole among the saved registers.
  let padding = isAArch64 ? `  - { id: ${firstFreeId + 2}, size: 8, alignment: 8 }\n` : '';
  if (firstAlignment < alignment) {
    padding += `  - { id: ${firstFreeId}, size: 1, alignment: ${alignment} }\n`;
    if (gap > 0) padding += `  - { id: ${firstFreeId + 1}, size: ${gap}, alignment: 1 }\n`;
  }
  return padding + inOrder;
}
