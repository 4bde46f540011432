/**
 * Where a call preserves only the low half of a register, what it destroys depends on the values that live across it.
 * This finds the lines that wide values cross, by walking back from their uses.
 * The cost is the sum of the lengths of their live ranges.
 */
import { bytes, groupByKey, IntList, ints } from '@spillway/arrays';
import { NONE, type Block, type Value } from '@spillway/ir';
import { ownerOf } from '@spillway/ir/internal';
import { endLine, MentionFlag, type Listing } from '../listing.js';
import type { Edges } from './edges.js';
import type { Values } from './values.js';

/** For each line, 1 if one of the `chosen` values is live both before and after it. */
export function findLinesCrossed(
  listing: Listing,
  { mentionValue, views }: Values,
  { edgeStart, edgeTarget }: Edges,
  isChosen: (value: Value) => boolean,
): Uint8Array {
  const { lines, mentions, blocks, machine } = listing;
  const crossed = bytes(lines.count);
  const mentionsOf = groupByKey(mentionValue, views.length);
  const incoming = groupByKey(edgeTarget, blocks.length);
  const blockOfLine = ints(lines.count);
  blocks.forEach(({ firstLine }, block) => blockOfLine.fill(block, firstLine, endLine(listing, block)));
  const definer = ints(lines.count).fill(NONE);
  const visitor = ints(lines.count).fill(NONE);
  const enteredBy = ints(blocks.length).fill(NONE);
  const pending = new IntList();

  function walkBack(value: Value, block: Block, from: number): void {
    for (let line = from - 1; line >= blocks[block].firstLine; line--) {
      if (definer[line] === value || visitor[line] === value) return;
      visitor[line] = value;
      crossed[line] = 1;
    }
    if (enteredBy[block] !== value) pending.push(block);
    enteredBy[block] = value;
  }

  for (let value = 0; value < views.length; value++) {
    if (!isChosen(value)) continue;
    const reads: number[] = [];
    for (const mention of mentionsOf.members.subarray(mentionsOf.start[value], mentionsOf.start[value + 1])) {
      const line = ownerOf(lines.mentionStart, mention);
      if (machine.opcodes[lines.opcode[line]].isDebug) continue;
      if ((mentions.flags[mention] & (MentionFlag.Def | MentionFlag.Merges)) === MentionFlag.Def) definer[line] = value;
      else reads.push(line);
    }
    for (const line of reads) walkBack(value, blockOfLine[line], line);
    while (pending.length > 0) {
      const block = pending.pop();
      for (let at = incoming.start[block]; at < incoming.start[block + 1]; at++) {
        const source = ownerOf(edgeStart, incoming.members[at]);
        walkBack(value, source, endLine(listing, source));
      }
    }
  }
  return crossed;
}
