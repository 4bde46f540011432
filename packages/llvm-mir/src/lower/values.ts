/**
 * Gives each register operand its value. A virtual register is one value with several definitions, except that a range
 * which ends at the next definition in its own block gets a value to itself; so does each range of a physical register.
 *
 *     %1 = COPY %0           a = copy v0
 *     %1 = ADD32ri %1, 4     v1 = add a
 *     $edi = COPY %1         b = copy v1
 *     CALL implicit $edi     call b (fixed)
 */
import { ints } from '@spillway/arrays';
import { MAX_BANK_SIZE, NONE, type Register, type Value } from '@spillway/ir';
import { endLine, isUsable, MentionFlag, type Listing } from '../listing.js';
import type { View } from '../machine/machine.js';

const { Def, Implicit, Undef, EarlyClobber, Dead, Physical, Subregister, Merges, Local, Clobber } = MentionFlag;

/** In a debug instruction, stands for the register's own value until all are numbered. */
const OWN_VALUE = -2;

export interface Argument {
  readonly register: Register;
  readonly view: View;
  readonly value: Value;
}

export interface Values {
  readonly names: (string | undefined)[];
  /** Of each value, a view with its bank and units. */
  readonly views: readonly View[];
  /** `NONE` for a clobber and for a use of nothing. */
  readonly mentionValue: Int32Array;
  readonly arguments: readonly Argument[];
}

/** One bit for each of the first bytes of a register. */
function bytesOf(view: View): number {
  return ((1 << Math.min(view.size, 16)) - 1) << view.offset;
}

class Numbering {
  readonly names: (string | undefined)[] = [];
  readonly views: View[] = [];
  readonly mentionValue: Int32Array;
  private readonly ownValue: Int32Array;
  /** The value of a virtual register's open local range. */
  private readonly localValue: Int32Array;
  private readonly redefinedIn: Int32Array;
  private readonly physicalValue: Int32Array;
  /** The one value of a physical register that is live into a block other than the entry. */
  private readonly sharedValue: Int32Array;
  private readonly wantedBytes: Int32Array;

  constructor(private readonly listing: Listing) {
    const registerCount = listing.machine.table.banks.length * MAX_BANK_SIZE;
    this.mentionValue = ints(listing.mentions.count).fill(NONE);
    this.ownValue = ints(listing.classes.length).fill(NONE);
    this.localValue = ints(listing.classes.length).fill(NONE);
    this.redefinedIn = ints(listing.classes.length).fill(NONE);
    this.physicalValue = ints(registerCount);
    this.sharedValue = ints(registerCount).fill(NONE);
    this.wantedBytes = ints(registerCount);
  }

  run(): Argument[] {
    const { listing, sharedValue, physicalValue } = this;
    for (let block = 1; block < listing.blocks.length; block++) {
      for (const { register, view } of this.liveIns(block)) {
        if (sharedValue[register] === NONE) sharedValue[register] = this.newValue(view, undefined);
      }
    }
    const incoming: Argument[] = [];
    for (let block = 0; block < listing.blocks.length; block++) {
      if (!listing.blocks[block].continues) physicalValue.fill(NONE);
      for (const { register, view } of this.liveIns(block)) {
        const value = physicalValue[register] === NONE ? this.openPhysical(register, view) : physicalValue[register];
        if (block === 0) incoming.push({ register, view, value });
      }
      this.classifyDefinitions(block);
      for (let line = listing.blocks[block].firstLine; line < endLine(listing, block); line++) this.numberLine(line);
    }
    for (let mention = 0; mention < listing.mentions.count; mention++) {
      if (this.mentionValue[mention] !== OWN_VALUE) continue;
      this.mentionValue[mention] = this.ownValue[listing.mentions.register[mention]];
    }
    return incoming;
  }

  private liveIns(block: number): { register: Register; view: View }[] {
    const { machine, frame, blocks } = this.listing;
    const found = [];
    for (const name of blocks[block].liveIns) {
      const { register = NONE, view = NONE } = machine.physical(name) ?? {};
      if (isUsable(machine, frame, register)) found.push({ register, view: machine.views[view] });
    }
    return found;
  }

  private newValue(view: View, name: string | undefined): Value {
    this.views.push(view);
    return this.names.push(name) - 1;
  }

  private openPhysical(register: Register, view: View): Value {
    const shared = this.sharedValue[register];
    const isShared = shared !== NONE && this.views[shared].units === view.units;
    return (this.physicalValue[register] = isShared ? shared : this.newValue(view, undefined));
  }

  /** Walks the block backwards to find the definitions that are local, and those that keep part of their register. */
  private classifyDefinitions(block: number): void {
    const { listing, wantedBytes, redefinedIn } = this;
    const { lines, mentions, machine } = listing;
    const { flags, register, view } = mentions;
    wantedBytes.fill(0);
    for (let line = endLine(listing, block) - 1; line >= listing.blocks[block].firstLine; line--) {
      if (machine.opcodes[lines.opcode[line]].isDebug) continue;
      const first = lines.mentionStart[line];
      const end = lines.mentionStart[line + 1];
      for (let mention = first; mention < end; mention++) {
        if ((flags[mention] & Def) === 0) continue;
        const written = machine.views[view[mention]];
        if (flags[mention] & Physical) {
          wantedBytes[register[mention]] &= written.zeroes ? 0 : ~bytesOf(written);
        } else if ((flags[mention] & (Subregister | Undef)) === Subregister && !written.zeroes) {
          flags[mention] |= Merges;
        } else if (!this.isRepeated(mention, first)) {
          if (redefinedIn[register[mention]] === block) flags[mention] |= Local;
          redefinedIn[register[mention]] = block;
        }
      }
      for (let mention = first; mention < end; mention++) {
        if ((flags[mention] & (Physical | Def | Dead)) !== (Physical | Def)) continue;
        if (wantedBytes[register[mention]] !== 0) flags[mention] |= Merges;
      }
      for (let mention = first; mention < end; mention++) {
        if ((flags[mention] & (Physical | Def | Undef)) !== Physical) continue;
        wantedBytes[register[mention]] |= bytesOf(machine.views[view[mention]]);
      }
    }
  }

  private currentValue(register: number): Value {
    return this.localValue[register] === NONE ? this.ownValueOf(register) : this.localValue[register];
  }

  private ownValueOf(register: number): Value {
    if (this.ownValue[register] === NONE) {
      this.ownValue[register] = this.newValue(this.listing.classes[register].view, `v${register}`);
    }
    return this.ownValue[register];
  }

  private numberLine(line: number): void {
    const { lines, mentions, machine } = this.listing;
    const { flags, register } = mentions;
    const { isDebug } = machine.opcodes[lines.opcode[line]];
    const first = lines.mentionStart[line];
    const end = lines.mentionStart[line + 1];
    let definesVirtual = false;
    for (let mention = first; mention < end; mention++) {
      const own = register[mention];
      if ((flags[mention] & (Def | Physical)) === Def) definesVirtual = true;
      if (flags[mention] & (Def | Undef)) continue;
      if (flags[mention] & Physical) this.mentionValue[mention] = this.physicalValue[own];
      else if (isDebug && this.localValue[own] === NONE) this.mentionValue[mention] = OWN_VALUE;
      else this.mentionValue[mention] = this.currentValue(own);
    }
    if (isDebug) return;
    for (let mention = first; mention < end; mention++) {
      if ((flags[mention] & Def) === 0) continue;
      // A result may take a clobbered register, so beside a virtual one the dead definition must stay a definition.
      const mayClobber =
        (flags[mention] & (Physical | Implicit | Dead | EarlyClobber)) === (Physical | Implicit | Dead);
      if (mayClobber && !definesVirtual) flags[mention] |= Clobber;
      else this.mentionValue[mention] = this.define(mention, first);
    }
  }

  /** Whether an earlier operand of the line defines the same register, as in `$edi = MOV32ri 1, implicit-def $rdi`. */
  private isRepeated(definition: number, first: number): boolean {
    const { flags, register } = this.listing.mentions;
    const kind = flags[definition] & (Def | Physical);
    for (let other = first; other < definition; other++) {
      if (register[other] === register[definition] && (flags[other] & (Def | Physical | Clobber)) === kind) return true;
    }
    return false;
  }

  private define(mention: number, first: number): Value {
    const { flags, register, view } = this.listing.mentions;
    const own = register[mention];
    if (this.isRepeated(mention, first))
      return flags[mention] & Physical ? this.physicalValue[own] : this.currentValue(own);
    if (flags[mention] & Physical) {
      if (this.physicalValue[own] === NONE) flags[mention] &= ~Merges;
      return flags[mention] & Merges
        ? this.physicalValue[own]
        : this.openPhysical(own, this.listing.machine.views[view[mention]]);
    }
    if ((flags[mention] & Merges) === 0) {
      const isLocal = (flags[mention] & Local) !== 0;
      this.localValue[own] = isLocal ? this.newValue(this.listing.classes[own].view, undefined) : NONE;
    }
    return this.currentValue(own);
  }
}

export function numberValues(listing: Listing): Values {
  const numbering = new Numbering(listing);
  const incoming = numbering.run();
  return {
    names: numbering.names,
    views: numbering.views,
    mentionValue: numbering.mentionValue,
    arguments: incoming,
  };
}
