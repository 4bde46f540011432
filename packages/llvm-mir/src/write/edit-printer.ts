import type { Edit } from '@spillway/ir';
import type { Transfer } from '@spillway/target-descriptions';
import type { LoweredText } from '../parse/listing.js';
import type { InstructionPrinter } from './instruction-printer.js';
import type { LiveRegisters } from './live-registers.js';
import type { Slots } from './slots.js';

const templatePieces = new Map<string, string[]>();

/** Literal text at the even places and the names of holes at the odd ones. */
function piecesOf(template: string): string[] {
  let pieces = templatePieces.get(template);
  if (!pieces) templatePieces.set(template, (pieces = template.replaceAll('\n', '\n    ').split(/\{(to|from|slot)\}/)));
  return pieces;
}

function fill(template: string, to: string, from: string, slot: string): string {
  const pieces = piecesOf(template);
  let text = pieces[0];
  for (let index = 1; index < pieces.length; index += 2) {
    text += (pieces[index] === 'to' ? to : pieces[index] === 'from' ? from : slot) + pieces[index + 1];
  }
  return text;
}

/** Prints inserted code from the description's templates. The calls must walk the code backwards, as `live` does. */
export class EditPrinter {
  private readonly transfers: (Transfer | undefined)[] = [];

  constructor(
    private readonly lowered: LoweredText,
    private readonly live: LiveRegisters,
    private readonly slots: Slots,
    private readonly instructions: InstructionPrinter,
  ) {}

  print(edit: Edit): string {
    const text = edit.kind === 'rematerialize' ? this.printRematerialization(edit) : this.printTransfer(edit);
    this.live.passEdit(edit);
    return text;
  }

  private printRematerialization({ instruction, to, keepFlags }: Edit & { kind: 'rematerialize' }): string {
    const { listing, instructionLine } = this.lowered;
    const line = instructionLine[instruction];
    const flagSafe = listing.machine.opcodes[listing.lines.opcode[line]].rematerialization?.flagSafe;
    return keepFlags && flagSafe
      ? this.instructions.printOtherForm(line, to, flagSafe)
      : this.instructions.printRepetition(line, to);
  }

  private printTransfer(edit: Exclude<Edit, { kind: 'rematerialize' }>): string {
    const { machine } = this.lowered.listing;
    const { bank, size } = machine.table.classes[edit.registerClass];
    const { names } = machine.viewOfClass(machine.carrier(bank, size));
    const transfer = (this.transfers[edit.registerClass] ??= this.findTransfer(bank, size));
    const to = edit.kind === 'store' ? '' : `renamable ${names[edit.to & 31]}`;
    const from = edit.kind === 'reload' ? '' : `renamable ${names[edit.from & 31]}`;
    switch (edit.kind) {
      case 'move':
        return fill(transfer.move, to, this.live.dies(edit.from) ? `killed ${from}` : from, '');
      case 'swap':
        return fill(transfer.swap as string, to, from, '');
      case 'store':
        return fill(transfer.store, to, this.live.dies(edit.from) ? `killed ${from}` : from, this.slots.name(edit.to));
      case 'reload':
        return fill(transfer.reload, to, from, this.slots.name(edit.from));
    }
  }

  /** Loading a description proves that each class has a transfer without conditions. */
  private findTransfer(bank: number, size: number): Transfer {
    const { machine, frame } = this.lowered.listing;
    return machine.table.transfers.find(
      (transfer) =>
        transfer.bank === machine.table.banks[bank].name &&
        transfer.size === size &&
        (transfer.feature === undefined || frame.features.includes(`+${transfer.feature}`)) &&
        (transfer.alignment ?? 1) <= frame.stackAlignment,
    ) as Transfer;
  }
}
