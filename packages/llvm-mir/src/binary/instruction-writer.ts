import {
  InstructionFate,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  registerLocation,
  type Allocation,
  type Instruction,
  type Location,
  type Register,
} from '@spillway/ir';
import type { Fusion } from '../emit/three-address.js';
import { wholeWrittenBy } from '../emit/whole-registers.js';
import { MentionFlag } from '../listing.js';
import type { Lowered } from '../lower/lower.js';
import { Command, RegisterFlag, type Commands } from './commands.js';
import { LANE_STEP } from './line-writer.js';
import type { PluginListing } from './list-function.js';
import type { LlvmRegister } from './request.js';
import type { SlotNumbers } from './slots.js';
import { buildFromTemplate } from './templates.js';

const { Def, Implicit, Physical, Merges } = MentionFlag;

/** Gives LLVM's instructions their locations. */
export class InstructionWriter {
  private readonly listing: PluginListing;
  /** For the line in hand, by mention. */
  private readonly locations: Int32Array;

  constructor(
    private readonly lowered: Lowered<PluginListing>,
    private readonly allocation: Allocation,
    private readonly slots: SlotNumbers,
  ) {
    this.listing = lowered.listing;
    this.locations = new Int32Array(this.listing.mentions.count);
  }

  /** Changes the line's instruction in place. */
  rewrite(commands: Commands, instruction: Instruction, line: number): void {
    const { lines, origins, mentions, facts } = this.listing;
    if (lines.mentionStart[line] === lines.mentionStart[line + 1]) return;
    commands.add(Command.Select, origins[line].position);
    this.locate(line);
    if (this.allocation.instructionFates[instruction] === InstructionFate.Commuted) {
      const [tied, other] = facts.commutable(line) as [number, number];
      [this.locations[tied], this.locations[other]] = [this.locations[other], this.locations[tied]];
      commands.add(Command.Commute, mentions.position[tied], mentions.position[other]);
    }
    this.setRegisters(commands, line);
    const folded = this.firstInMemory(line);
    if (folded !== NONE) this.fold(commands, line, folded);
    this.addWholeRegisters(commands, line, false);
  }

  /** Emits a line that LLVM does not have: a copy or an undefined value of one member of a tuple. */
  build(commands: Commands, line: number): void {
    this.locate(line);
    this.buildLocated(commands, line);
  }

  /** Emits the line again, with `register` for every operand. */
  repeat(commands: Commands, line: number, register: Register, keepFlags: boolean): void {
    const { lines, origins, facts, map } = this.listing;
    const first = lines.mentionStart[line];
    this.locations.fill(registerLocation(register), first, lines.mentionStart[line + 1]);
    if (!origins[line].instruction) return this.buildLocated(commands, line);
    const template = keepFlags ? facts.rematerialization(line)?.flagSafe : undefined;
    if (template === undefined) {
      commands.add(Command.Repeat, origins[line].position);
      this.setRegisters(commands, line);
    } else {
      const constant = facts.immediate(line);
      const holes = {
        to: { register: this.registerOf(first) },
        constant: constant === undefined ? undefined : { constant },
      };
      buildFromTemplate(commands, map, template, holes);
    }
    this.addWholeRegisters(commands, line, template !== undefined);
  }

  fuse(commands: Commands, line: number, { code, result, inputs, immediate }: Fusion): void {
    const { lines, origins, map } = this.listing;
    const [first, second = first] = inputs.map((input) => ({ register: map.carrying(input, Infinity, result.units) }));
    this.locate(line);
    const to = { register: this.registerOf(lines.mentionStart[line]) };
    buildFromTemplate(commands, map, code, { to, first, second: immediate === undefined ? second : { immediate } });
    this.addWholeRegisters(commands, line, true);
    commands.add(Command.StandFor, origins[line].position);
  }

  private locate(line: number): void {
    const { mentionStart } = this.listing.lines;
    const { ofMention } = this.lowered.operands;
    for (let mention = mentionStart[line]; mention < mentionStart[line + 1]; mention++) {
      this.locations[mention] =
        ofMention[mention] === NONE ? NONE : this.allocation.operandLocations[ofMention[mention]];
    }
  }

  private firstInMemory(line: number): number {
    const { mentionStart } = this.listing.lines;
    for (let mention = mentionStart[line]; mention < mentionStart[line + 1]; mention++) {
      const kind = locationKind(this.locations[mention]);
      if (kind === LocationKind.Slot || kind === LocationKind.Home) return mention;
    }
    return NONE;
  }

  private registerOf(mention: number): LlvmRegister {
    const { namings, mentions, machine, map } = this.listing;
    const { offset } = namings[mention];
    return map.numberIn(machine.views[mentions.view[mention]], locationIndex(this.locations[mention]) + offset);
  }

  private flagsOf(mention: number): number {
    const { operands } = this.lowered;
    const flags = this.listing.mentions.flags[mention];
    const operand = operands.ofMention[mention];
    return (
      (flags & Def ? RegisterFlag.Defines : operands.value[operand] === NONE ? RegisterFlag.Undefined : 0) |
      (operands.fixed[operand] === NONE && (flags & Implicit) === 0 ? RegisterFlag.Renamable : 0)
    );
  }

  private buildLocated(commands: Commands, line: number): void {
    const { lines, machine } = this.listing;
    commands.build(machine.opcodeNames[lines.opcode[line]]);
    for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
      commands.add(Command.AddRegister, this.registerOf(mention), this.flagsOf(mention));
    }
  }

  private setRegisters(commands: Commands, line: number): void {
    const { lines, mentions, namings } = this.listing;
    const { ofMention, fixed } = this.lowered.operands;
    const end = lines.mentionStart[line + 1];
    for (let mention = lines.mentionStart[line]; mention < end; mention++) {
      const location: Location = this.locations[mention];
      const flags = mentions.flags[mention];
      if (locationKind(location) !== LocationKind.Register) continue;
      if (flags & Physical && fixed[ofMention[mention]] !== NONE) continue;
      const position = mentions.position[mention];
      const isLoose =
        flags & Implicit &&
        (position >= LANE_STEP || (mention + 1 < end && mentions.position[mention + 1] >= LANE_STEP));
      // The members of an implicit tuple may lie anywhere, so each gets an operand of its own.
      if (position >= LANE_STEP) {
        if (isLoose)
          commands.add(Command.AddRegister, this.registerOf(mention), this.flagsOf(mention) | RegisterFlag.Implicit);
        continue;
      }
      const register = isLoose ? undefined : namings[mention].places?.registers.get(locationIndex(location));
      commands.setRegister(position, register ?? this.registerOf(mention), this.flagsOf(mention));
    }
  }

  private fold(commands: Commands, line: number, mention: number): void {
    const { mentions, namings, origins, name } = this.listing;
    const location: Location = this.locations[mention];
    const extent = namings[mention].operand?.memory;
    if (!extent)
      throw new Error(`${name}: the allocation gives no register to an operand of line ${line} that needs one`);
    const index = locationIndex(location);
    const position = mentions.position[mention];
    if (locationKind(location) === LocationKind.Slot)
      commands.fold(Command.FoldSlot, position, extent, this.slots.of(index));
    else commands.fold(Command.FoldConstant, position, extent, origins[this.lowered.instructionLine[index]].position);
  }

  private addWholeRegisters(commands: Commands, line: number, ignoresImplicit: boolean): void {
    const { lines, mentions, map } = this.listing;
    for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
      const whole = wholeWrittenBy(this.lowered, line, mention, ignoresImplicit);
      if (!whole || locationKind(this.locations[mention]) !== LocationKind.Register) continue;
      const register = map.numberIn(whole, locationIndex(this.locations[mention]));
      if (mentions.flags[mention] & Merges) commands.add(Command.AddRegister, register, RegisterFlag.Implicit);
      commands.add(Command.AddRegister, register, RegisterFlag.Implicit | RegisterFlag.Defines);
    }
  }
}
