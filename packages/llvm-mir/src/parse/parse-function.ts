import type { IntList } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import { MentionFlag } from '../listing.js';
import { refuseLosses } from '../losses/refusals.js';
import type { Machine } from '../machine/machine.js';
import { NO_ASM_GOTO, NO_LANDING_PADS } from '../machine/opcodes.js';
import { TextFacts } from './facts.js';
import { readFrame, type Environment } from './frame.js';
import { Header, readName } from './header.js';
import { InstructionParser } from './instruction-parser.js';
import { readJumpTables } from './jump-tables.js';
import type { TextBlock, TextListing } from './listing.js';
import { readMask } from './masks.js';
import { Char, isLowerCase, skipBlanks, trimBlanks } from './scan.js';
import { fail, type Source } from './source.js';
import { VirtualRegisters } from './virtual-registers.js';

const LABEL = /^bb\.(\d{1,9})(?!\d)(?:"[^"]*"|[^":;])*:/;
const SUCCESSOR = /^\s*%bb\.(\d+)[^\s(]*\s*(?:\((\w+)\)\s*)?$/;

function parseLabel(source: Source, offset: number, line: string, firstLine: number): TextBlock {
  const found = LABEL.exec(line);
  if (!found) fail(source, offset, 'expected a block label such as "bb.0:"');
  const [label, number] = found;
  if (/[( ](landing-pad|ehfunclet-entry)/.test(label)) fail(source, offset, NO_LANDING_PADS);
  if (/[( ]inlineasm-br-indirect-target/.test(label)) fail(source, offset, NO_ASM_GOTO);
  return {
    number: Number(number),
    offset,
    label,
    firstLine,
    successors: undefined,
    liveIns: [],
    branchTargets: [],
    jumpTable: NONE,
    isAddressTaken: label.includes('block-address-taken'),
    isLanding: label.includes('machine-block-address-taken'),
    continues: false,
  };
}

function itemsOf(line: string): string[] {
  const comment = line.indexOf(';');
  const list = line.slice(line.indexOf(':') + 1, comment < 0 ? line.length : comment);
  return list.trim() === '' ? [] : list.split(',');
}

function parseSuccessors(source: Source, offset: number, line: string, block: TextBlock): void {
  block.successors ??= [];
  for (const item of itemsOf(line)) {
    const found = SUCCESSOR.exec(item);
    const weight = Number(found?.[2] ?? 1);
    if (!found || !Number.isFinite(weight)) fail(source, offset, 'expected successors such as "%bb.1(0x80000000)"');
    block.successors.push({ number: Number(found[1]), weight });
  }
}

function parseLiveIns(source: Source, offset: number, line: string, block: TextBlock): void {
  for (const item of itemsOf(line)) {
    block.liveIns.push(/^\s*\$(\w+)/.exec(item)?.[1] ?? fail(source, offset, 'expected live-in registers'));
  }
}

function parseBody(source: Source, start: number, parser: InstructionParser): TextBlock[] {
  const { text } = source;
  const blocks: TextBlock[] = [];
  let block: TextBlock | undefined;
  for (let next = start; next < text.length;) {
    const at = skipBlanks(text, next);
    const first = text.charCodeAt(at);
    next = text.indexOf('\n', at) + 1 || text.length + 1;
    if (at >= next - 1 || first === Char.Semicolon || first === Char.Hash) continue;
    const end = trimBlanks(text, next - 1);
    const isWord = isLowerCase(first);
    if (!block || (isWord && text.startsWith('bb.', at))) {
      blocks.push((block = parseLabel(source, at, text.slice(at, end), parser.lines.start.length)));
    } else if (isWord && text.startsWith('successors:', at)) parseSuccessors(source, at, text.slice(at, end), block);
    else if (isWord && text.startsWith('liveins:', at)) parseLiveIns(source, at, text.slice(at, end), block);
    else parser.parse(at, end, block);
  }
  if (!block) fail(source, start, 'the function has no blocks');
  return blocks;
}

/** A class may come after the first use, so virtual registers get their views last. */
function resolveViews({ source, machine, mentions, classes }: Omit<TextListing, 'facts'>): void {
  for (let mention = 0; mention < mentions.count; mention++) {
    if (mentions.flags[mention] & MentionFlag.Physical) continue;
    const register = mentions.register[mention];
    const llvmClass = classes[register] ?? fail(source, mentions.start[mention], `%${register} has no register class`);
    if (mentions.view[mention] === NONE) mentions.view[mention] = llvmClass.view.id;
    else if (machine.views[mentions.view[mention]].bank !== llvmClass.view.bank) {
      fail(source, mentions.start[mention], `class ${llvmClass.name} has no such subregister`);
    }
  }
}

function finishColumns<Key extends string>(lists: Record<Key, IntList>): Record<Key, Int32Array> {
  const columns = {} as Record<Key, Int32Array>;
  for (const key in lists) columns[key] = lists[key].view();
  return columns;
}

export function parseFunction(machine: Machine, source: Source, environment: Environment): TextListing {
  const header = new Header(source);
  const frame = readFrame(machine, header, source.text, environment);
  refuseLosses({ source, header, frame, definition: environment.definition });
  const registers = new VirtualRegisters(machine, source, header);
  const parser = new InstructionParser(machine, source, frame, registers);
  const blocks = parseBody(source, header.bodyStart, parser);
  const listing: Omit<TextListing, 'facts'> = {
    name: readName(source),
    ir: environment.ir,
    source,
    machine,
    target: machine.table,
    header,
    frame,
    blocks,
    lines: { count: parser.lines.start.length, ...finishColumns(parser.lines) },
    mentions: { count: parser.mentions.start.length, ...finishColumns(parser.mentions) },
    masks: parser.masks.map((mask) => readMask(machine, mask)),
    returnsTwice: header.isTrue('exposesReturnsTwice'),
    optimizesSize: /(?<![\w"@.$-])(optsize|minsize)(?![\w"(.$-])/.test(environment.definition),
    jumpTables: readJumpTables(header),
    classes: registers.classes,
  };
  resolveViews(listing);
  return { ...listing, facts: new TextFacts(listing) };
}
