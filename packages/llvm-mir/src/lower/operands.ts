import { bytes, ints } from '@spillway/arrays';
import { NONE, OperandFlag, type Operand, type Register, type RegisterClass, type Value } from '@spillway/ir';
import { MentionFlag, type Listing } from '../listing.js';
import { WRONG_STAGE, type Opcode } from '../machine/opcodes.js';
import type { Values } from './values.js';

const { Def, Implicit, EarlyClobber, Physical, Subregister, Merges, Clobber, Grouped, Follows } = MentionFlag;

/** Turns register mentions into the operand columns. Mentions that must share a register share one operand. */
export class Operands {
  count = 0;
  readonly value: Int32Array;
  readonly flags: Uint8Array;
  readonly registerClass: Int32Array;
  readonly part: Int8Array;
  readonly fixed: Int32Array;
  readonly tie: Int32Array;
  /** These three columns exist only in a function that needs them. */
  memorySize: Int32Array | undefined;
  memoryAlignment: Int32Array | undefined;
  follows: Int32Array | undefined;
  /** `NONE` for a clobber, and in a debug instruction. */
  readonly ofMention: Int32Array;

  constructor(
    private readonly listing: Listing,
    private readonly values: Values,
    readonly valueClass: Int32Array,
  ) {
    const { mentions } = listing;
    let capacity = mentions.count + values.arguments.length;
    for (let mention = 0; mention < mentions.count; mention++) if (mentions.flags[mention] & Merges) capacity++;
    this.value = ints(capacity);
    this.flags = bytes(capacity);
    this.registerClass = ints(capacity);
    const parts = bytes(capacity);
    this.part = new Int8Array(parts.buffer, parts.byteOffset, capacity).fill(NONE);
    this.fixed = ints(capacity);
    this.tie = ints(capacity).fill(NONE);
    this.ofMention = ints(mentions.count).fill(NONE);
  }

  add(value: Value, flags: number, registerClass: RegisterClass, fixed: Register): Operand {
    const operand = this.count++;
    this.value[operand] = value;
    this.flags[operand] = flags;
    this.registerClass[operand] = registerClass;
    this.fixed[operand] = fixed;
    return operand;
  }

  /** States what a memory operand accesses and needs, or what the home of a constant load has. */
  setExtent(operand: Operand, size: number, alignment: number): void {
    (this.memorySize ??= ints(this.value.length))[operand] = size;
    (this.memoryAlignment ??= ints(this.value.length))[operand] = alignment;
  }

  allowMemory(operand: Operand, size: number, alignment: number): void {
    this.flags[operand] |= OperandFlag.Memory;
    this.setExtent(operand, size, alignment);
  }

  addCopy(line: number): void {
    const to = this.listing.lines.mentionStart[line];
    for (let mention = to; mention < to + 2; mention++) {
      const value = this.values.mentionValue[mention];
      this.ofMention[mention] = this.add(value, mention === to ? OperandFlag.Def : 0, this.valueClass[value], NONE);
    }
  }

  addLine(line: number, opcode: Opcode): void {
    const { lines, mentions } = this.listing;
    const first = lines.mentionStart[line];
    const end = lines.mentionStart[line + 1];
    for (let mention = first; mention < end; mention++) {
      if (mentions.flags[mention] & Clobber) continue;
      const twin = this.findTwin(mention, first);
      if (twin === NONE) {
        const operand = (this.ofMention[mention] = this.addMention(line, mention));
        if (mentions.flags[mention] & Follows)
          (this.follows ??= ints(this.value.length).fill(NONE))[operand] = operand - 1;
      } else {
        const operand = (this.ofMention[mention] = this.ofMention[twin]);
        if (this.value[operand] === NONE) this.value[operand] = this.values.mentionValue[mention];
        if (mentions.flags[mention] & EarlyClobber) this.flags[operand] |= OperandFlag.EarlyClobber;
      }
    }
    for (let mention = first; mention < end; mention++) {
      const operand = this.ofMention[mention];
      if (mentions.flags[mention] & Def && operand !== NONE && this.tie[operand] === NONE) {
        this.tieDefinition(mention, first, end, opcode);
      }
    }
  }

  /** An earlier mention of the line that defines the same register, or reads the same bytes of it. */
  private findTwin(mention: number, first: number): number {
    const { flags, register, view, tiedPosition } = this.listing.mentions;
    const kind = flags[mention] & (Def | Physical);
    if (flags[mention] & Grouped) return NONE;
    for (let other = first; other < mention; other++) {
      if (register[other] !== register[mention] || (flags[other] & (Def | Physical | Clobber)) !== kind) continue;
      if (flags[other] & Grouped && !(kind & Def)) continue;
      if (
        kind & Def ||
        (view[other] === view[mention] && tiedPosition[other] === NONE && tiedPosition[mention] === NONE)
      ) {
        return other;
      }
    }
    return NONE;
  }

  private addMention(line: number, mention: number): Operand {
    const { mentions, machine, classes, facts } = this.listing;
    const flags = mentions.flags[mention];
    const view = machine.views[mentions.view[mention]];
    const value = this.values.mentionValue[mention];
    const { units } = flags & Physical ? view : classes[mentions.register[mention]].view;
    const carrier = value === NONE ? machine.carrier(view.bank, view.size, units) : this.valueClass[value];
    const { size } = machine.table.classes[carrier];
    const operandFlags = flags & Def ? OperandFlag.Def | (flags & EarlyClobber ? OperandFlag.EarlyClobber : 0) : 0;
    const operand = this.add(value, operandFlags, carrier, flags & Physical ? mentions.register[mention] : NONE);
    const isPart = view.size < size && view.units === units && !(flags & Def && view.zeroes);
    const allowed = flags & Physical ? NONE : facts.allowedClass(line, mention);
    if (flags & Physical) {
      if (flags & Merges || (view.offset > 0 && !(flags & Def))) this.part[operand] = view.part;
    } else if (allowed !== NONE) {
      this.registerClass[operand] = allowed;
      if (isPart && flags & Subregister) this.part[operand] = view.part;
    } else if (isPart) {
      const isOwnClass = !(flags & Subregister) && machine.table.classes[view.registerClass].size === size;
      if (isOwnClass && view.part !== NONE) this.registerClass[operand] = view.registerClass;
      else this.part[operand] = view.part;
    }
    return operand;
  }

  private findTiedUse(definition: number, first: number, end: number, opcode: Opcode): number {
    const { flags, register, view, position, tiedPosition } = this.listing.mentions;
    const isPhysical = flags[definition] & Physical;
    // A physical register that is written early can hold no input but a tied one.
    const mayTie = isPhysical
      ? flags[definition] & (EarlyClobber | Merges)
      : !opcode.isUntied && !(flags[definition] & Implicit);
    let found: number = NONE;
    for (let use = end - 1; use >= first; use--) {
      if (flags[use] & Def) continue;
      if (tiedPosition[use] === position[definition]) return use;
      const isSame = register[use] === register[definition] && (flags[use] & Physical) === isPhysical;
      if (mayTie && isSame && (isPhysical || view[use] === view[definition])) found = use;
    }
    return found;
  }

  private tieDefinition(mention: number, first: number, end: number, opcode: Opcode): void {
    const { mentions, facts } = this.listing;
    const definition = this.ofMention[mention];
    const tied = this.findTiedUse(mention, first, end, opcode);
    if (tied === NONE && opcode.isCommutable && (mentions.flags[mention] & (Physical | Implicit)) === 0) {
      facts.refuse('mention', mention, `${opcode.name} is not in two-address form: ${WRONG_STAGE}`);
    }
    let use = tied === NONE ? NONE : this.ofMention[tied];
    if (mentions.flags[mention] & Merges) {
      const value = this.value[definition];
      if (use === NONE) use = this.add(value, 0, this.registerClass[definition], this.fixed[definition]);
      this.value[use] = value;
      this.part[use] = NONE;
    }
    if (use === NONE) return;
    if (this.tie[use] !== NONE) facts.refuse('mention', mention, 'two definitions are tied to one use');
    this.tie[definition] = use;
    this.tie[use] = definition;
  }
}
