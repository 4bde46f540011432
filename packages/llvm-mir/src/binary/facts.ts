import { InputError, NONE, type RegisterClass } from '@spillway/ir';
import type { RematerializationRule } from '@spillway/target-descriptions';
import { MentionFlag, type Extent, type Facts, type MemoryForm } from '../listing.js';
import { positionBit } from '../lower/folding.js';
import type { Machine } from '../machine/machine.js';
import type { Opcode } from '../machine/opcodes.js';
import type { Classes } from './classes.js';
import type { LineWriter } from './line-writer.js';
import { InstructionFact } from './request.js';

const NO_FORMS: readonly MemoryForm[] = [];
const BY_LLVM: RematerializationRule = { match: '.*' };

/** The plugin has asked LLVM. The description only adds to what may be repeated. */
export class PluginFacts implements Facts {
  private readonly allowed = new Map<number, RegisterClass>();

  constructor(
    private readonly name: string,
    private readonly machine: Machine,
    private readonly written: LineWriter,
    private readonly classes: Classes,
  ) {}

  refuse(place: 'block' | 'line' | 'mention', index: number, cause: string): never {
    throw new InputError(`${this.name}: ${place === 'block' ? `block ${index}: ` : ''}${cause}`);
  }

  allowedClass(_: number, mention: number): RegisterClass {
    const { value, mask } = this.written.namings[mention];
    if (!value) return NONE;
    const key = value.registerClass * 2 ** 32 + (mask >>> 0);
    let allowed = this.allowed.get(key);
    if (allowed === undefined) this.allowed.set(key, (allowed = this.classes.withMembers(value.registerClass, mask)));
    return allowed;
  }

  memoryForms(line: number, mention: number): readonly MemoryForm[] {
    const { namings, origins, mentions } = this.written;
    const own = namings[mention].operand;
    if (!own?.memory || mentions.flags.items[mention] & MentionFlag.Grouped) return NO_FORMS;
    let positions = 0;
    for (const { position, register, facts, memory, tiedPosition } of origins[line].instruction?.operands ?? []) {
      const isTwin = memory && register === own.register && ((facts | own.facts) & MentionFlag.Def) === 0;
      if (position === own.position || tiedPosition === own.position || isTwin) positions |= positionBit(position);
    }
    return [{ positions, size: own.memory.size, alignment: own.memory.alignment }];
  }

  commutable(line: number): readonly [number, number] | undefined {
    const { origins, lines, mentions } = this.written;
    const positions = origins[line].instruction?.commutable;
    if (!positions) return undefined;
    const first = lines.mentionStart.items[line];
    return [mentions.position.items.indexOf(positions[0], first), mentions.position.items.indexOf(positions[1], first)];
  }

  rematerialization(line: number): RematerializationRule | undefined {
    const facts = this.written.origins[line].instruction?.facts ?? 0;
    const rule = this.opcode(line).rematerialization;
    if (facts & InstructionFact.HasSideEffects) return undefined;
    if (rule) return rule.load && (facts & InstructionFact.LoadsConstant) === 0 ? undefined : rule;
    return facts & InstructionFact.Rematerializable ? BY_LLVM : undefined;
  }

  home(line: number): Extent | undefined {
    return this.opcode(line).isPlainLoad ? this.written.origins[line].instruction?.home : undefined;
  }

  immediate(line: number): number | undefined {
    return this.written.origins[line].instruction?.immediate;
  }

  private opcode(line: number): Opcode {
    return this.machine.opcodes[this.written.lines.opcode.items[line]];
  }
}
