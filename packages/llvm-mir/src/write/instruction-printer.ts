import { ints } from '@spillway/arrays';
import {
  InstructionFate,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  registerLocation,
  type Allocation,
  type Instruction,
  type Location,
  type Register,
} from '@spillway/ir';
import { wholeWrittenBy } from '../emit/whole-registers.js';
import { MentionFlag } from '../listing.js';
import type { LoweredText } from '../parse/listing.js';
import type { Folder } from './folder.js';
import { joinLine, splitLine } from './line-parts.js';
import type { LiveRegisters } from './live-registers.js';

const { Def, Implicit, EarlyClobber, Merges } = MentionFlag;
const NO_OPERANDS: readonly string[] = [];

/** Prints instructions with their registers filled in. The calls must walk the code backwards, as `live` does. */
export class InstructionPrinter {
  private readonly liveAfter: Int32Array;
  /** The operands of the line in hand, as text. */
  private readonly printed: string[] = [];

  constructor(
    private readonly lowered: LoweredText,
    private readonly allocation: Allocation,
    private readonly live: LiveRegisters,
    private readonly folder: Folder,
  ) {
    this.liveAfter = ints(live.live.length);
  }

  /** Call before the instruction's lines are printed, the last one first. */
  begin(instruction: Instruction): void {
    this.rememberLive();
    this.live.passDefinitions(instruction);
  }

  print(instruction: Instruction, line: number): string {
    const { lines, machine } = this.lowered.listing;
    const first = lines.mentionStart[line];
    const isCommuted = this.allocation.instructionFates[instruction] === InstructionFate.Commuted;
    const addedOperands = this.wholeRegisterOperands(line, NONE);
    let memoryMention: number = NONE;
    let memory: Location = NONE;
    for (let mention = lines.mentionStart[line + 1] - 1; mention >= first; mention--) {
      if (this.lowered.operands.ofMention[mention] === NONE) continue;
      // The commutable inputs are the second and third mentions.
      const source = isCommuted && mention > first ? 2 * first + 3 - mention : mention;
      const location = this.allocation.operandLocations[this.lowered.operands.ofMention[source]];
      if (locationKind(location) === LocationKind.Register) {
        this.printed[mention - first] = this.printRegister(mention, locationIndex(location), instruction);
      } else {
        this.printed[mention - first] = '_';
        memoryMention = mention;
        memory = location;
      }
    }
    const inverts = isCommuted && machine.opcodes[lines.opcode[line]].invertsCondition;
    if (memoryMention === NONE && addedOperands.length === 0 && !inverts) return this.fillIn(line, lines.end[line]);
    const parts = splitLine(this.lowered.listing, line, this.fillIn(line, lines.operandsEnd[line]));
    if (inverts) parts.operands[3] = String(Number(parts.operands[3]) ^ 1);
    parts.operands.push(...addedOperands);
    return joinLine(memoryMention === NONE ? parts : this.folder.fold(parts, line, memoryMention, memory));
  }

  /** The line again with `register` for every operand, and without what identifies the original to a debugger. */
  printRepetition(line: number, register: Register): string {
    const { lines } = this.lowered.listing;
    const first = lines.mentionStart[line];
    this.rememberLive();
    for (let mention = first; mention < lines.mentionStart[line + 1]; mention++) {
      this.printed[mention - first] = this.spell(mention, register, true);
    }
    const addedOperands = this.wholeRegisterOperands(line, registerLocation(register));
    const text = this.fillIn(line, lines.operandsEnd[line]);
    if (addedOperands.length === 0 && lines.operandsEnd[line] === lines.end[line]) return text;
    const parts = splitLine(this.lowered.listing, line, text);
    return joinLine({ ...parts, operands: [...parts.operands, ...addedOperands], notes: [] });
  }

  /** A form of the line that is given as a template with `{to}`. */
  printOtherForm(line: number, register: Register, template: string): string {
    this.rememberLive();
    const result = this.spell(this.lowered.listing.lines.mentionStart[line], register, true);
    const addedOperands = this.wholeRegisterOperands(line, registerLocation(register), true);
    return [template.replace('{to}', () => result), ...addedOperands].join(', ');
  }

  private rememberLive(): void {
    for (let bank = 0; bank < this.liveAfter.length; bank++) this.liveAfter[bank] = this.live.live[bank];
  }

  private isDead(register: Register): boolean {
    return (this.liveAfter[register >> 5] & (1 << register)) === 0;
  }

  private fillIn(line: number, end: number): string {
    const { lines, mentions, source } = this.lowered.listing;
    const first = lines.mentionStart[line];
    let text = '';
    let at = lines.start[line];
    for (let mention = first; mention < lines.mentionStart[line + 1]; mention++) {
      if (this.lowered.operands.ofMention[mention] === NONE) continue;
      text += source.text.slice(at, mentions.start[mention]) + this.printed[mention - first];
      at = mentions.end[mention];
    }
    return text + source.text.slice(at, end);
  }

  private printRegister(mention: number, register: Register, instruction: Instruction): string {
    const { operands } = this.lowered;
    const operand = operands.ofMention[mention];
    if (operands.flags[operand] & OperandFlag.Def || operands.value[operand] === NONE) {
      return this.spell(mention, register, false);
    }
    // A pass that splits an instruction in two may put a killing use before another use of the same register.
    const isKilled = this.live.dies(register) && !this.isReadEarlier(mention, register, instruction);
    this.live.read(register);
    return this.spell(mention, register, isKilled);
  }

  private isReadEarlier(mention: number, register: Register, instruction: Instruction): boolean {
    const { operands, listing, instructionLine } = this.lowered;
    const locations = this.allocation.operandLocations;
    let reads = 0;
    for (let other = listing.lines.mentionStart[instructionLine[instruction]]; other <= mention; other++) {
      const operand = operands.ofMention[other];
      if (operand === NONE || operands.flags[operand] & OperandFlag.Def) continue;
      if (locations[operand] === registerLocation(register)) reads++;
    }
    return reads > 1;
  }

  private spell(mention: number, register: Register, isLastUse: boolean): string {
    const { operands, listing } = this.lowered;
    const { mentions, machine } = listing;
    const flags = mentions.flags[mention];
    const operand = operands.ofMention[mention];
    let words: string;
    if (flags & Def) {
      const isAfterOpcode = listing.source.text.startsWith('def ', mentions.start[mention]);
      words = flags & Implicit ? 'implicit-def ' : isAfterOpcode ? 'def ' : '';
      if (this.isDead(register)) words += 'dead ';
      if (flags & EarlyClobber) words += 'early-clobber ';
    } else {
      words = operands.value[operand] === NONE ? 'undef ' : isLastUse ? 'killed ' : '';
      if (flags & Implicit) words = 'implicit ' + words;
    }
    if (operands.fixed[operand] === NONE && (flags & Implicit) === 0) words += 'renamable ';
    return words + machine.views[mentions.view[mention]].names[register & 31];
  }

  /** `location` replaces that of the definitions, unless it is `NONE`. */
  private wholeRegisterOperands(line: number, location: Location, ignoresImplicit = false): readonly string[] {
    const { operands, listing } = this.lowered;
    const { lines, mentions } = listing;
    let added = NO_OPERANDS;
    for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
      const whole = wholeWrittenBy(this.lowered, line, mention, ignoresImplicit);
      if (!whole) continue;
      const own = location === NONE ? this.allocation.operandLocations[operands.ofMention[mention]] : location;
      if (locationKind(own) !== LocationKind.Register) continue;
      const register = locationIndex(own);
      const name = whole.names[register & 31];
      if (mentions.flags[mention] & Merges) {
        added = [...added, `implicit ${name}`];
        this.live.read(register);
      }
      added = [...added, `implicit-def ${this.isDead(register) ? 'dead ' : ''}${name}`];
    }
    return added;
  }
}
