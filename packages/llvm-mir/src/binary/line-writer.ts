/**
 * Turns reported instructions into a listing's lines. A tuple becomes one virtual register for each of its members, so
 * that they live, move and spill one by one, and an operand that names several of them becomes a group.
 *
 *     %0:qq = LD2 …                  a, b (follows a) = LD2 …
 *     undef %1.qsub0:qq = COPY %2    c = COPY v2;  d = IMPLICIT_DEF
 *     %3:qq = COPY %0                e = COPY a;  f = COPY b
 */
import { IntList } from '@spillway/arrays';
import { InputError, NONE, type Register, type RegisterMask } from '@spillway/ir';
import { isUsable, LineFlag, MentionFlag, passThroughFlags, type Frame } from '../listing.js';
import type { LlvmClass, View } from '../machine/machine.js';
import type { Classes, Places, Shape } from './classes.js';
import type { Lane, RegisterMap } from './register-map.js';
import { InstructionFact, OpcodeFact, OperandFact } from './request.js';
import type { LlvmRegister, ReportedBlock, ReportedInstruction, ReportedOperand, Request } from './request.js';

const { Def, Implicit, Undef, Dead, Physical, Subregister, Grouped, Follows } = MentionFlag;
const REPORTED_FLAGS = Subregister * 2 - 1;

/** The mentions of one operand differ in position by this, so that each can be tied to its own partner. */
export const LANE_STEP = 1 << 16;

/** Where a line comes from. */
export interface Origin {
  /** The plugin's position of its instruction; for a made-up line, of what it stands before. */
  readonly position: number;
  /** Undefined for a made-up line. */
  readonly instruction: ReportedInstruction | undefined;
}

/** What a mention stands for in LLVM's instruction. */
export interface Naming {
  readonly operand: ReportedOperand | undefined;
  readonly places: Places | undefined;
  /** For a piece of a wide value, the units before it. */
  readonly offset: number;
  /** The registers that the instruction allows, with the class that they are a choice from. */
  mask: RegisterMask;
  readonly value: LlvmClass | undefined;
}

export class LineWriter {
  readonly lines = { opcode: new IntList(), flags: new IntList(), mask: new IntList(), mentionStart: new IntList() };
  readonly mentions = {
    register: new IntList(),
    view: new IntList(),
    flags: new IntList(),
    position: new IntList(),
    tiedPosition: new IntList(),
  };
  readonly origins: Origin[] = [];
  readonly namings: Naming[] = [];
  /** By the listing's number for a virtual register. Those beyond LLVM's are further members of tuples. */
  readonly virtualClasses: LlvmClass[] = [];
  /** The positions of instructions that made-up lines replace. */
  readonly replaced: number[] = [];
  /** What LLVM's own allocators have dealt with. */
  readonly leftToLlvm = new Set<string>();
  private readonly furtherMembers = new Map<number, number>();
  private readonly opcodeIds: number[];
  private virtualCount: number;
  private lineFlags = 0;
  /** In the block in hand, the widths at which each unit is named, one bit each. */
  private readonly widths = new Map<Register, number>();
  private readonly hasWideRegisters: boolean;

  constructor(
    private readonly request: Request,
    private readonly map: RegisterMap,
    private readonly classes: Classes,
    private readonly frame: Frame,
  ) {
    this.virtualCount = request.virtualCount;
    this.opcodeIds = request.opcodes.map(({ name, facts }) => this.opcodeId(name, facts));
    this.hasWideRegisters = map.machine.views.some(({ units }) => units > 1);
    this.lines.mentionStart.push(0);
  }

  /** Ties and commutation are stated for each instruction, so nothing is guessed from the name. */
  opcodeId(name: string, facts: number): number {
    const isTerminator = (facts & OpcodeFact.Terminator) !== 0;
    const known = { isTerminator, isBarrier: (facts & OpcodeFact.Barrier) !== 0, isUntied: true, isCommutable: false };
    return this.map.machine.opcodeId(name, known, isTerminator ? `${name} ends` : name);
  }

  /** A value has one width, so a wide register that the block also names in pieces is taken apart throughout. */
  enterBlock({ liveIns, instructions }: ReportedBlock): void {
    if (!this.hasWideRegisters) return;
    this.widths.clear();
    const note = (number: LlvmRegister): void => {
      for (const { register, view } of this.map.lanes[number]) {
        for (let unit = register; unit < register + view.units; unit++) {
          this.widths.set(unit, (this.widths.get(unit) ?? 0) | view.units);
        }
      }
    };
    liveIns.forEach(note);
    for (const { opcode, operands } of instructions) {
      if (this.map.machine.opcodes[this.opcodeIds[opcode]].isDebug) continue;
      for (const { facts, register } of operands) if ((facts & (Physical | Dead)) === Physical) note(register);
    }
  }

  /** The usable registers that one of LLVM's stands for in the block in hand. */
  lanesOf(number: LlvmRegister, isDead = false): readonly Lane[] {
    const { machine, lanes } = this.map;
    const usable = ({ register }: Lane): boolean => isUsable(machine, this.frame, register);
    if (lanes[number].length === 1 && lanes[number][0].view.units === 1)
      return usable(lanes[number][0]) ? lanes[number] : [];
    return lanes[number]
      .flatMap((lane) => {
        const units = Array.from({ length: lane.view.units }, (_, unit) => ({
          register: lane.register + unit,
          view: machine.viewOfClass(machine.carrier(lane.view.bank, lane.view.size)),
        }));
        const isWhole = units.every((unit) => usable(unit) && this.widths.get(unit.register) === lane.view.units);
        return lane.view.units === 1 || (isWhole && !isDead) ? [lane] : units;
      })
      .filter(usable);
  }

  /** A line that is in no way emitted. It may define physical registers. */
  addMarker(name: string, facts: number, position: number, defined: readonly Lane[] = []): void {
    for (const lane of defined) this.addLane(lane, Def | Implicit, undefined, 0);
    this.endLine(this.opcodeId(name, facts), NONE, { position, instruction: undefined });
  }

  /** `asTerminator` makes it the end of a block, with `mask` in place of its own. */
  addInstruction(instruction: ReportedInstruction, position: number, mask: number, asTerminator: boolean): void {
    const { name } = this.request.opcodes[instruction.opcode];
    if (instruction.facts & InstructionFact.Bundled) {
      throw new InputError(`${this.request.name}: ${name}: instruction bundles are not supported`);
    }
    if (!this.addMemberByMember(instruction, name, position)) {
      const opcode = asTerminator ? this.opcodeId(name, OpcodeFact.Terminator) : this.opcodeIds[instruction.opcode];
      const { isDebug } = this.map.machine.opcodes[opcode];
      const first = this.namings.length;
      if (instruction.facts & InstructionFact.NamesStack) this.lineFlags |= LineFlag.NamesStack;
      for (const operand of instruction.operands) {
        if (operand.facts & Physical) this.addPhysical(operand, isDebug);
        else this.addVirtual(operand, isDebug);
      }
      this.narrowRepeatedMentions(first);
      this.endLine(opcode, mask, { position, instruction });
    }
    if (this.furtherMembers.size > 0) this.defineOtherMembers(instruction, position + 1);
  }

  private endLine(opcode: number, mask: number, origin: Origin): void {
    this.lines.opcode.push(opcode);
    this.lines.flags.push(this.lineFlags);
    this.lines.mask.push(mask);
    this.lines.mentionStart.push(this.namings.length);
    this.origins.push(origin);
    this.lineFlags = 0;
  }

  private addMention(register: number, view: View, flags: number, lane: number, naming: Naming): void {
    const { mentions } = this;
    const { position = NONE, tiedPosition = NONE } = naming.operand ?? {};
    mentions.register.push(register);
    mentions.view.push(view.id);
    mentions.flags.push(flags);
    mentions.position.push(position + lane * LANE_STEP);
    mentions.tiedPosition.push(tiedPosition === NONE ? NONE : tiedPosition + lane * LANE_STEP);
    this.namings.push(naming);
  }

  private addLane(lane: Lane, flags: number, operand: ReportedOperand | undefined, index: number): void {
    const isResult = operand !== undefined && operand.allowedClass !== NONE && (flags & Def) !== 0;
    const shape = isResult ? this.classes.shapeOfLane(lane) : undefined;
    const places = shape && this.classes.placesOf(shape, (operand as ReportedOperand).allowedClass);
    const naming = { operand, places, offset: 0, mask: places?.masks[0] ?? 0, value: shape?.value };
    this.addMention(lane.register, lane.view, flags | Physical, index, naming);
  }

  private addPhysical(operand: ReportedOperand, isDebug: boolean): void {
    const { register, facts } = operand;
    const lanes = this.lanesOf(register, (facts & Dead) !== 0);
    for (let index = 0; index < lanes.length; index++)
      this.addLane(lanes[index], facts & REPORTED_FLAGS, operand, index);
    if (lanes.length > 0 || isDebug) return;
    const traits = this.map.traits[register];
    this.lineFlags |= passThroughFlags(traits, facts);
    // Whether such a register is live is not followed, so its writer may not be repeated.
    if (facts & Def && !traits.isFlags && !this.request.reserved.includes(register)) this.lineFlags |= LineFlag.Pinned;
    if (facts & OperandFact.AllocatedEarlier) {
      const { name } = this.map.table.registers[register];
      this.leftToLlvm.add(this.map.machine.unsupportedFeature(name) ?? `registers such as ${name}`);
    }
  }

  private member(virtual: number, shape: Shape, index: number): number {
    if (shape.valueCount > 1 && !this.furtherMembers.has(virtual)) {
      this.furtherMembers.set(virtual, this.virtualCount);
      this.virtualCount += shape.valueCount - 1;
    }
    const number = index === 0 ? virtual : (this.furtherMembers.get(virtual) as number) + index - 1;
    this.virtualClasses[number] = shape.value;
    return number;
  }

  private addVirtual(operand: ReportedOperand, isDebug: boolean): void {
    const shape = this.classes.shapeOf(operand.ownClass);
    if (isDebug && (!shape || shape.count > 1)) return;
    if (!shape) this.classes.refuse(operand.ownClass);
    // An implicit operand is not encoded, so its members need not lie together.
    const isGroup = shape.count > 1 && (operand.facts & Implicit) === 0;
    for (let index = 0; index < shape.count; index++) {
      this.addMember(operand, shape, index, !isGroup ? 0 : index === 0 ? Grouped : Grouped | Follows);
    }
  }

  private addMember(operand: ReportedOperand, shape: Shape, index: number, grouping: number): void {
    const places = this.classes.placesOf(shape, operand.allowedClass);
    let flags = (operand.facts & REPORTED_FLAGS) | grouping;
    if (shape.valueCount > 1 && shape.view.size === shape.value.view.size)
      flags &= flags & Def ? ~(Subregister | Undef) : ~Subregister;
    const naming = { operand, places, offset: shape.offset, mask: places.masks[index], value: shape.value };
    this.addMention(this.member(operand.register, shape, shape.first + index), shape.view, flags, index, naming);
  }

  /** Lowering may give one operand to the mentions of a register, so each must suit them all. */
  private narrowRepeatedMentions(first: number): void {
    const { namings } = this;
    const flags = this.mentions.flags.items;
    const register = this.mentions.register.items;
    for (let mention = first + 1; mention < namings.length; mention++) {
      for (let other = first; other < mention; other++) {
        if (register[other] !== register[mention] || (flags[other] ^ flags[mention]) & Def) continue;
        if (((flags[other] | flags[mention]) & (Physical | Grouped)) === 0)
          namings[other].mask &= namings[mention].mask;
      }
    }
  }

  /** Takes a copy or an undefined value of a tuple apart. Returns false for any other instruction. */
  private addMemberByMember({ operands }: ReportedInstruction, name: string, position: number): boolean {
    if (operands.length !== (name === 'COPY' ? 2 : name === 'IMPLICIT_DEF' ? 1 : NONE)) return false;
    const sides = operands.map(({ facts, register, ownClass }) =>
      facts & Physical ? this.lanesOf(register) : this.classes.shapeOf(ownClass),
    );
    const counts = sides.map((side) => (!side ? 0 : 'count' in side ? side.count : side.length));
    if (counts[0] < 2 || counts.some((count) => count !== counts[0])) return false;
    // Members that shift within one tuple must be read before they are overwritten.
    const starts = sides.map((side) => (side && 'count' in side ? side.first : (side?.[0].register ?? 0)));
    const order = [...Array(counts[0]).keys()];
    for (const index of starts[0] > starts[1] ? order.reverse() : order) {
      sides.forEach((side, at) => {
        const operand = operands[at];
        if (side && 'count' in side) this.addMember(operand, side, index, 0);
        else if (side) this.addLane(side[index], operand.facts & REPORTED_FLAGS, operand, index);
      });
      this.endLine(this.opcodeId(name, 0), NONE, { position, instruction: undefined });
    }
    this.replaced.push(position);
    return true;
  }

  /** An `undef` write to some members of a tuple leaves the others with no value, which must be said. */
  private defineOtherMembers({ operands }: ReportedInstruction, position: number): void {
    const written = operands.filter(({ facts }) => (facts & (Def | Physical)) === Def);
    for (const operand of written) {
      const shape = this.classes.shapeOf(operand.ownClass);
      const own = written.filter(({ register }) => register === operand.register);
      if (!shape || (operand.facts & Undef) === 0 || own[0] !== operand) continue;
      const shapes = own.map(({ ownClass }) => this.classes.shapeOf(ownClass) as Shape);
      for (let index = 0; index < shape.valueCount; index++) {
        if (shapes.some(({ first, count }) => index >= first && index < first + count)) continue;
        const { value } = shape;
        const naming = { operand: undefined, places: undefined, offset: 0, mask: 0, value: undefined };
        this.addMention(this.member(operand.register, shape, index), value.view, Def, 0, naming);
        this.endLine(this.opcodeId('IMPLICIT_DEF', 0), NONE, { position, instruction: undefined });
      }
    }
  }
}
