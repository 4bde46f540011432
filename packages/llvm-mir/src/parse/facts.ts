import { NONE, type RegisterClass } from '@spillway/ir';
import type { RematerializationRule } from '@spillway/target-descriptions';
import { MentionFlag, type Extent, type Facts } from '../listing.js';
import type { Fold, Opcode } from '../machine/opcodes.js';
import type { TextListing } from './listing.js';
import { splitOperands } from './scan.js';
import { fail } from './source.js';

const LOADED = /\bload \((?:<(\d+) x )?([sp])(\d+)>?\)[^()]*?(?:, align (\d+))?[,)]/;

/** MIR text says little of its instructions, so this goes by the description's rules. */
export class TextFacts implements Facts {
  constructor(private readonly listing: Omit<TextListing, 'facts'>) {}

  refuse(place: 'block' | 'line' | 'mention', index: number, cause: string): never {
    const { source, blocks, lines, mentions } = this.listing;
    const offset = place === 'block' ? blocks[index].offset : (place === 'line' ? lines : mentions).start[index];
    return fail(source, offset, cause);
  }

  allowedClass(line: number, mention: number): RegisterClass {
    const { lines, mentions, machine, classes } = this.listing;
    if (mentions.flags[mention] & MentionFlag.Physical) return NONE;
    // A high byte limits the instruction's encoding, and with it the other operands.
    let keepsClass = !this.opcode(line).isUnconstrained;
    for (let other = lines.mentionStart[line]; other < lines.mentionStart[line + 1]; other++) {
      keepsClass ||= machine.views[mentions.view[other]].offset > 0;
    }
    return keepsClass ? classes[mentions.register[mention]].registerClass : NONE;
  }

  memoryForms(line: number): readonly Fold[] {
    const { folds } = this.opcode(line);
    return folds.length > 0 && this.listing.machine.unfoldable?.test(this.text(line)) ? [] : folds;
  }

  commutable(line: number): readonly [number, number] | undefined {
    const { mentionStart } = this.listing.lines;
    const result = mentionStart[line];
    if (!this.opcode(line).isCommutable || mentionStart[line + 1] !== result + 3) return undefined;
    return [result + 1, result + 2];
  }

  rematerialization(line: number): RematerializationRule | undefined {
    const { lines, mentions } = this.listing;
    const { rematerialization: rule, isUnconstrained } = this.opcode(line);
    // A physical result has no class to say which other registers the opcode can write.
    if (!isUnconstrained && mentions.flags[lines.mentionStart[line]] & MentionFlag.Physical) return undefined;
    return rule?.load && !this.readsConstantMemory(line) ? undefined : rule;
  }

  home(line: number): Extent | undefined {
    const found = this.opcode(line).isPlainLoad ? LOADED.exec(this.text(line)) : null;
    if (!found) return undefined;
    const [, lanes = 1, kind, bits, alignment] = found;
    const { machine } = this.listing;
    // A pointer's number is its address space, and its size that of the first bank.
    const size = Number(lanes) * (kind === 'p' ? machine.views[0].size : Number(bits) / 8);
    return { size, alignment: alignment === undefined ? size & -size : Number(alignment) };
  }

  immediate(line: number): number | undefined {
    const { lines, source } = this.listing;
    const inputs = source.text.slice(lines.opcodeStart[line] + this.opcode(line).name.length, lines.operandsEnd[line]);
    const first = splitOperands(inputs).find((operand) => !/[%$]/.test(operand) || operand.includes('%const')) ?? '';
    return /^-?\d+$/.test(first.trim()) ? Number(first) : undefined;
  }

  private opcode(line: number): Opcode {
    return this.listing.machine.opcodes[this.listing.lines.opcode[line]];
  }

  private text(line: number): string {
    const { source, lines } = this.listing;
    return source.text.slice(lines.opcodeStart[line], lines.end[line]);
  }

  private readsConstantMemory(line: number): boolean {
    const { machine, frame } = this.listing;
    const text = this.text(line);
    if (text.includes('volatile')) return false;
    const argument = /^\w+\s+%fixed-stack\.(\d+)/.exec(text);
    return argument ? frame.immutableObjects.has(Number(argument[1])) : machine.constantMemory.test(text);
  }
}
