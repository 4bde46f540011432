import { IntList } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import { isUsable, LineFlag, MentionFlag, passThroughFlags, type Frame, type ListedBlock } from '../listing.js';
import type { Machine } from '../machine/machine.js';
import type { Opcode } from '../machine/opcodes.js';
import type { TextLines, TextMentions } from './listing.js';
import {
  Char,
  isDigit,
  isLowerCase,
  numberAt,
  skipBlanks,
  skipDigits,
  skipOperand,
  skipWord,
  trimBlanks,
} from './scan.js';
import { fail, type Source } from './source.js';
import type { VirtualRegisters } from './virtual-registers.js';

const MAX_OPERANDS = 4096;
const ENDS_OPERANDS = -1;
const NO_REGISTER = 'noreg';
const TIED_DEF = '(tied-def ';

/** The words that may open an operand: the flags of a register, and the notes that follow the last operand. */
const KEYWORDS = new Map<string, number>([
  ['implicit', MentionFlag.Implicit],
  ['implicit-def', MentionFlag.Implicit | MentionFlag.Def],
  ['def', MentionFlag.Def],
  ['dead', MentionFlag.Dead],
  ['undef', MentionFlag.Undef],
  ['early-clobber', MentionFlag.EarlyClobber],
  ...['killed', 'internal', 'debug-use', 'renamable'].map((word) => [word, 0] as const),
  ...[
    'debug-location',
    'debug-instr-number',
    'pre-instr-symbol',
    'post-instr-symbol',
    'heap-alloc-marker',
    'pcsections',
    'mmra',
    'cfi-type',
    'deactivation-symbol',
  ].map((word) => [word, ENDS_OPERANDS] as const),
]);

type Columns<Table> = { readonly [Key in Exclude<keyof Table, 'count'>]: IntList };

/** Finds the opcode and the register operands of each instruction line, and skips all else. */
export class InstructionParser {
  readonly masks: string[] = [];
  readonly lines: Columns<TextLines>;
  readonly mentions: Columns<TextMentions>;
  private readonly text: string;
  private readonly maskIds = new Map<string, number>();
  private lineFlags = 0;
  private lineMask: number = NONE;

  constructor(
    private readonly machine: Machine,
    private readonly source: Source,
    private readonly frame: Frame,
    private readonly registers: VirtualRegisters,
  ) {
    this.text = source.text;
    const line = (): IntList => new IntList(source.text.length >> 7);
    const mention = (): IntList => new IntList(source.text.length >> 6);
    this.lines = {
      start: line(),
      opcodeStart: line(),
      operandsEnd: line(),
      end: line(),
      opcode: line(),
      flags: line(),
      mask: line(),
      mentionStart: line(),
    };
    this.mentions = {
      start: mention(),
      end: mention(),
      register: mention(),
      view: mention(),
      flags: mention(),
      position: mention(),
      tiedPosition: mention(),
    };
    this.lines.mentionStart.push(0);
  }

  parse(start: number, end: number, block: ListedBlock): void {
    const { text, lines } = this;
    this.lineFlags = 0;
    this.lineMask = NONE;
    let at = start;
    let position = 0;
    for (
      let next = this.register(at, 0, MentionFlag.Def);
      next > at;
      next = this.register(at, position, MentionFlag.Def)
    ) {
      this.checkCount(++position, at);
      at = skipBlanks(text, next);
      const separator = text.charCodeAt(at);
      if (separator !== Char.Comma && separator !== Char.Equals) fail(this.source, at, 'expected "=" or ","');
      at = skipBlanks(text, at + 1);
      if (separator === Char.Equals) break;
    }
    // Flags such as nsw are lower case, and opcodes are not.
    while (isLowerCase(text.charCodeAt(at))) at = skipBlanks(text, skipWord(text, at));
    const opcodeEnd = skipWord(text, at);
    if (opcodeEnd === at || isDigit(text.charCodeAt(at))) fail(this.source, start, 'expected an instruction');
    const id = this.machine.opcodeId(text.slice(at, opcodeEnd));
    const opcode = this.machine.opcodes[id];
    if (opcode.refusal) fail(this.source, at, `${opcode.name}: ${opcode.refusal}`);

    const operandsEnd = this.operands(opcodeEnd, end, position, opcode, block);
    lines.start.push(start);
    lines.opcodeStart.push(at);
    lines.operandsEnd.push(operandsEnd);
    lines.end.push(operandsEnd < end ? this.withoutComment(operandsEnd, end) : end);
    lines.opcode.push(id);
    lines.flags.push(this.lineFlags);
    lines.mask.push(this.lineMask);
    lines.mentionStart.push(this.mentions.start.length);
  }

  private checkCount(position: number, at: number): void {
    if (position > MAX_OPERANDS) fail(this.source, at, `an instruction is limited to ${MAX_OPERANDS} operands`);
  }

  private withoutComment(at: number, end: number): number {
    const { text } = this;
    if (!text.slice(at, end).includes(';')) return end;
    for (at = skipOperand(text, at, end); at < end; at = skipOperand(text, at + 1, end)) {
      if (text.charCodeAt(at) === Char.Semicolon) return trimBlanks(text, at);
    }
    return end;
  }

  /** Returns the end of the last operand. */
  private operands(opcodeEnd: number, end: number, position: number, opcode: Opcode, block: ListedBlock): number {
    const { text } = this;
    let operandsEnd = opcodeEnd;
    for (let at = skipBlanks(text, opcodeEnd); at < end; at = skipBlanks(text, at + 1)) {
      const registerEnd = this.register(at, position, 0);
      if (registerEnd === ENDS_OPERANDS) break;
      this.checkCount(++position, at);
      const next = skipOperand(text, registerEnd, end);
      if (next === at) break;
      operandsEnd = trimBlanks(text, next);
      if (registerEnd === at) this.otherOperand(at, operandsEnd, opcode, block);
      else if (operandsEnd > registerEnd && !text.startsWith(TIED_DEF, registerEnd)) {
        fail(this.source, registerEnd, 'expected "," after the register');
      }
      if (text.charCodeAt(next) !== Char.Comma) break;
      at = next;
    }
    return operandsEnd;
  }

  private otherOperand(at: number, end: number, opcode: Opcode, block: ListedBlock): void {
    const { text } = this;
    const first = text.charCodeAt(at);
    if (isDigit(first)) return;
    if (first === Char.Percent) {
      if (text.startsWith('%bb.', at)) {
        if (opcode.isTerminator) block.branchTargets.push(numberAt(text, at + 4, skipDigits(text, at + 4)));
      } else if (text.startsWith('%stack.', at) || text.startsWith('%fixed-stack.', at)) {
        this.lineFlags |= LineFlag.NamesStack;
      } else if (text.startsWith('%jump-table.', at)) {
        if (opcode.isTerminator) block.jumpTable = parseInt(text.slice(at + '%jump-table.'.length, end));
      } else if (!/^%(const|subreg|ir|ir-block)\./.test(text.slice(at, end))) {
        fail(this.source, at, `"${text.slice(at, end)}": virtual registers must be numbered, as llc prints them`);
      }
    } else if (text.startsWith('csr_', at) || text.startsWith('CustomRegMask(', at)) {
      const name = text.slice(at, end);
      this.lineMask = this.maskIds.get(name) ?? this.masks.push(name) - 1;
      this.maskIds.set(name, this.lineMask);
    }
  }

  /** Reads a register operand and returns its end. Returns `start` for any other operand, or `ENDS_OPERANDS`. */
  private register(start: number, position: number, flags: number): number {
    const { text } = this;
    let at = start;
    while (isLowerCase(text.charCodeAt(at))) {
      const end = skipWord(text, at);
      const flag = KEYWORDS.get(text.slice(at, end));
      if (flag === undefined) break;
      if (flag === ENDS_OPERANDS) return ENDS_OPERANDS;
      flags |= flag;
      at = skipBlanks(text, end);
    }
    const sigil = text.charCodeAt(at);
    if (sigil === Char.Dollar) return this.physical(start, at + 1, position, flags);
    if (sigil === Char.Percent && isDigit(text.charCodeAt(at + 1))) return this.virtual(start, at + 1, position, flags);
    if (at > start) fail(this.source, at, 'expected a register');
    return start;
  }

  private physical(start: number, at: number, position: number, flags: number): number {
    const end = skipWord(this.text, at);
    if (end - at === NO_REGISTER.length && this.text.startsWith(NO_REGISTER, at)) return end;
    const name = this.text.slice(at, end);
    const physical = this.machine.physical(name);
    if (!physical) fail(this.source, start, `$${name}: ${this.machine.unsupportedFeature(name)} are not supported`);
    if (isUsable(this.machine, this.frame, physical.register)) {
      return this.addMention(start, end, physical.register, physical.view, flags | MentionFlag.Physical, position);
    }
    this.lineFlags |= passThroughFlags(physical, flags);
    return end;
  }

  private virtual(start: number, at: number, position: number, flags: number): number {
    const { text } = this;
    let end = skipDigits(text, at);
    const register = numberAt(text, at, end);
    if (register >= this.registers.limit) fail(this.source, at, 'the register number is too large');
    let view: number = NONE;
    if (text.charCodeAt(end) === Char.Dot) {
      const name = text.slice(end + 1, skipWord(text, end + 1));
      view = this.machine.subregister(name)?.id ?? fail(this.source, end + 1, `unknown subregister "${name}"`);
      flags |= MentionFlag.Subregister;
      end += name.length + 1;
    }
    if (text.charCodeAt(end) === Char.Colon && text.charCodeAt(end + 1) !== Char.Colon) {
      const nameStart = end + 1;
      end = skipWord(text, nameStart);
      this.registers.declare(register, nameStart, end);
    }
    return this.addMention(start, end, register, view, flags, position);
  }

  private addMention(
    start: number,
    end: number,
    register: number,
    view: number,
    flags: number,
    position: number,
  ): number {
    const { mentions, text } = this;
    mentions.start.push(start);
    mentions.end.push(end);
    mentions.register.push(register);
    mentions.view.push(view);
    mentions.flags.push(flags);
    mentions.position.push(position);
    const isTied = text.charCodeAt(end) === Char.Open && text.startsWith(TIED_DEF, end);
    const digits = end + TIED_DEF.length;
    mentions.tiedPosition.push(isTied ? numberAt(text, digits, skipDigits(text, digits)) : NONE);
    return end;
  }
}
