import { ints } from '@spillway/arrays';
import { InstructionFlag, NONE, type Operand } from '@spillway/ir';
import { LineFlag, MentionFlag, widthOf, type Listing } from '../listing.js';
import { matches } from '../machine/pattern.js';
import type { Operands } from './operands.js';
import type { Values } from './values.js';

const BARS_REPETITION = MentionFlag.Merges | MentionFlag.EarlyClobber | MentionFlag.Clobber;

/** Decides which instructions can be repeated elsewhere. */
export class Rematerialization {
  /** The opcode of some definition of each value. It only picks candidates: the allocator checks the real one. */
  private readonly definedBy: Int32Array;

  constructor(
    private readonly listing: Listing,
    private readonly operands: Operands,
    { mentionValue, views }: Values,
  ) {
    const { lines, mentions } = listing;
    this.definedBy = ints(views.length).fill(NONE);
    for (let line = 0; line < lines.count; line++) {
      const first = lines.mentionStart[line];
      if (first < lines.mentionStart[line + 1] && mentions.flags[first] & MentionFlag.Def && mentionValue[first] >= 0) {
        this.definedBy[mentionValue[first]] = lines.opcode[line];
      }
    }
  }

  /** The flags of the line whose operands, from `definition` on, were added last. Frees a physical result. */
  flagsOf(line: number, definition: Operand): number {
    const { listing, operands } = this;
    const rule = listing.facts.rematerialization(line);
    if (!rule || !this.hasOneResult(line)) return 0;
    if (rule.without !== undefined && listing.frame.features.includes(`+${rule.without}`)) return 0;
    const uses = operands.count - definition - 1;
    if (uses > 1 || (uses === 1 && !this.followsConstant(definition + 1, rule.after))) return 0;
    const result = listing.lines.mentionStart[line];
    if (operands.fixed[definition] !== NONE) {
      // The result is a value of its own, and whoever needs it in that register says so.
      operands.fixed[definition] = NONE;
      const allowed = listing.facts.allowedClass(line, result);
      if (allowed !== NONE) operands.registerClass[definition] = allowed;
    }
    const { size } = listing.machine.table.classes[operands.valueClass[operands.value[definition]]];
    const home = rule.load && widthOf(listing, result) >= size ? listing.facts.home(line) : undefined;
    if (home) operands.setExtent(definition, home.size, home.alignment);
    const isTwoSteps = rule.twoSteps && Math.abs(listing.facts.immediate(line) ?? Infinity) >= 1 << 16;
    return (
      InstructionFlag.Rematerializable |
      (isTwoSteps ? InstructionFlag.TwoSteps : 0) |
      (home ? InstructionFlag.ConstantLoad : 0) |
      (rule.flagSafe ? InstructionFlag.HasFlagSafeForm : 0)
    );
  }

  private hasOneResult(line: number): boolean {
    const { lines, mentions, machine } = this.listing;
    const { ofMention, tie } = this.operands;
    const first = lines.mentionStart[line];
    const end = lines.mentionStart[line + 1];
    if (lines.flags[line] & LineFlag.Pinned || lines.mask[line] !== NONE || first === end) return false;
    if ((mentions.flags[first] & (MentionFlag.Def | MentionFlag.Implicit)) !== MentionFlag.Def) return false;
    for (let mention = first; mention < end; mention++) {
      const flags = mentions.flags[mention];
      if (flags & BARS_REPETITION || (flags & MentionFlag.Def && ofMention[mention] !== ofMention[first])) return false;
      if (flags & MentionFlag.Physical && !machine.views[mentions.view[mention]].isTotal) return false;
    }
    return tie[ofMention[first]] === NONE;
  }

  private followsConstant(use: Operand, after: string | undefined): boolean {
    const value = this.operands.value[use];
    if (after === undefined || value === NONE || this.operands.fixed[use] !== NONE) return false;
    return this.definedBy[value] !== NONE && matches(after, this.listing.machine.opcodeNames[this.definedBy[value]]);
  }
}
