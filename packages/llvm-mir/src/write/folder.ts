import { locationIndex, locationKind, LocationKind, type Location } from '@spillway/ir';
import { accessSize, findForm } from '../lower/folding.js';
import type { LoweredText } from '../parse/listing.js';
import { splitOperands } from '../parse/scan.js';
import { splitLine, type LineParts } from './line-parts.js';
import type { Slots } from './slots.js';

/** The operand number by which LLVM's debug references mean an instruction's memory. */
const MEMORY_OPERAND = 1_000_000;
const NUMBER_NOTE = 'debug-instr-number ';

/** Rewrites instructions to their memory forms. */
export class Folder {
  /** Entries for `debugValueSubstitutions`, which tell where the definitions of numbered instructions went. */
  readonly substitutions: string[] = [];
  private lastNumber: number | undefined;

  constructor(
    private readonly lowered: LoweredText,
    private readonly slots: Slots,
  ) {}

  fold(parts: LineParts, line: number, mention: number, location: Location): LineParts {
    const { listing, operands, fn } = this.lowered;
    const fold = findForm(listing, operands, line, mention, listing.machine.opcodes[listing.lines.opcode[line]].folds);
    if (!fold || locationKind(location) === LocationKind.None) {
      throw new Error(`${fn.name}: the allocation gives no register to an operand of ${parts.opcode} that needs one`);
    }
    const { operands: replaced, addressFirst, append, alignment } = fold.rule;
    const size = accessSize(listing, mention, fold);
    const isWritten = replaced[0] < parts.resultCount;
    const resultCount = parts.resultCount - Number(isWritten);
    const isRead = !isWritten || replaced.length > 1;
    const { address, memory } =
      locationKind(location) === LocationKind.Home
        ? this.home(locationIndex(location))
        : this.slot(locationIndex(location), size, alignment ?? 1, isRead, isWritten);

    // The operands that stay are listed by their old positions.
    const layout: (number | string)[] = [...parts.operands.keys()].filter((position) => !replaced.includes(position));
    layout.splice(isWritten || addressFirst ? resultCount : replaced[0], 0, ...address, ...(append ? [append] : []));
    return {
      resultCount,
      opcode: parts.opcode.replace(/\w+$/, fold.opcode),
      operands: layout.map((item) => (typeof item === 'number' ? parts.operands[item] : item)),
      notes: parts.notes.map((note) => (note.startsWith(NUMBER_NOTE) ? this.renumber(note, parts, layout) : note)),
      memory,
    };
  }

  private slot(slot: number, size: number, alignment: number, isRead: boolean, isWritten: boolean): Access {
    const { listing, fn } = this.lowered;
    const info = this.slots.infos[slot];
    if (info.size < size || info.alignment < alignment) {
      throw new Error(`${fn.name}: the allocation folds an access of ${size} bytes into a slot that cannot take it`);
    }
    const name = this.slots.name(slot);
    const granted = this.slots.alignment(slot);
    const place = `${name}${granted === size ? '' : `, align ${granted}`}`;
    // llc's debug tracking overlooks a write to a slot unless the instruction has just one memory operand.
    const [verb, preposition] = !isWritten ? ['load', 'from'] : isRead ? ['load store', 'on'] : ['store', 'into'];
    return {
      address: splitOperands(listing.machine.llvm.address.replace('{slot}', name)),
      memory: `(${verb} (s${size * 8}) ${preposition} ${place})`,
    };
  }

  private home(constantLoad: number): Access {
    const { listing, instructionLine } = this.lowered;
    const line = instructionLine[constantLoad];
    const text = listing.source.text.slice(listing.lines.start[line], listing.lines.operandsEnd[line]);
    const { operands, memory } = splitLine(listing, line, text);
    return { address: operands.slice(1, 1 + splitOperands(listing.machine.llvm.address).length), memory };
  }

  /** Folding moves the operands, so debug references must follow them to a new number. */
  private renumber(note: string, parts: LineParts, layout: readonly (number | string)[]): string {
    const numbers = /(?:debug-instr-number|dbg-instr-ref\(|(?:src|dst)inst:|DBG_PHI [^,\n]*,)\s*(\d+)/g;
    this.lastNumber ??= [...this.lowered.listing.source.text.matchAll(numbers)].reduce(
      (last, [, number]) => Math.max(last, Number(number)),
      0,
    );
    const number = ++this.lastNumber;
    parts.operands.forEach((operand, position) => {
      if (position >= parts.resultCount && !operand.startsWith('implicit-def')) return;
      const moved = layout.includes(position) ? layout.indexOf(position) : MEMORY_OPERAND;
      const from = `srcinst: ${note.slice(NUMBER_NOTE.length)}, srcop: ${position}`;
      this.substitutions.push(`  - { ${from}, dstinst: ${number}, dstop: ${moved}, subreg: 0 }\n`);
    });
    return NUMBER_NOTE + number;
  }
}

interface Access {
  readonly address: readonly string[];
  readonly memory: string;
}
