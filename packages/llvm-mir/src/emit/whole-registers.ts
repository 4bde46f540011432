import { NONE } from '@spillway/ir';
import { MentionFlag } from '../listing.js';
import type { Lowered } from '../lower/lower.js';
import type { View } from '../machine/machine.js';

/**
 * Later code may move or read the whole of a register of which a definition names only a part. An implicit operand must
 * tell LLVM's later passes so; this gives its view, unless the line has one or `ignoresImplicit`.
 */
export function wholeWrittenBy(
  { operands, listing, fn }: Lowered,
  line: number,
  mention: number,
  ignoresImplicit = false,
): View | undefined {
  const { lines, mentions, machine } = listing;
  const operand = operands.ofMention[mention];
  if ((mentions.flags[mention] & MentionFlag.Def) === 0 || operand === NONE) return undefined;
  const whole = machine.viewOfClass(fn.valueClass[operands.value[operand]]);
  if (machine.views[mentions.view[mention]].size >= whole.size) return undefined;
  for (let other = lines.mentionStart[line]; !ignoresImplicit && other < lines.mentionStart[line + 1]; other++) {
    if (operands.ofMention[other] === operand && machine.views[mentions.view[other]].size >= whole.size)
      return undefined;
  }
  return whole;
}
