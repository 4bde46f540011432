import { bankOfRegister, bitOfRegister, NONE, type Register } from '@spillway/ir';
import type { LlvmSection, TargetTable } from '@spillway/target-descriptions';
import { Machine, type PhysicalName, type View } from '../machine/machine.js';
import type { LlvmRegister, RegisterTable } from './request.js';

/** One of the description's registers, by one of its names. */
export interface Lane {
  readonly register: Register;
  readonly view: View;
}

const known = new WeakMap<RegisterTable, WeakMap<TargetTable, RegisterMap>>();

/** Matches LLVM's registers with a description's, by name where it has one and by LLVM's subregisters where not. */
export class RegisterMap {
  readonly machine: Machine;
  /** For each of LLVM's: none if it is outside the banks, one as a rule, and several for a tuple. */
  readonly lanes: readonly (readonly Lane[])[];
  /** For each of LLVM's, what the description says of it. */
  readonly traits: readonly Omit<PhysicalName, 'register' | 'view'>[];
  private readonly numbers: ReadonlyMap<string, LlvmRegister>;
  private readonly byView: readonly (readonly LlvmRegister[])[];

  static of(table: RegisterTable, target: TargetTable, llvm: LlvmSection): RegisterMap {
    const maps = known.get(table) ?? new WeakMap<TargetTable, RegisterMap>();
    const map = maps.get(target) ?? new RegisterMap(table, new Machine(target, llvm));
    known.set(table, maps.set(target, map));
    return map;
  }

  private constructor(
    readonly table: RegisterTable,
    machine: Machine,
  ) {
    this.machine = machine;
    this.numbers = new Map(table.registers.map(({ name }, number) => [name, number]));
    this.byView = machine.views.map(({ names }) => names.map((name) => this.numberOf(name.slice(1))));
    const named = table.registers.map(({ name }) => machine.physical(name));
    this.traits = named.map((physical, number) => ({
      isFlags: physical?.isFlags ?? false,
      isConstant: table.registers[number].isConstant || (physical?.isConstant ?? false),
      isStackPointer: physical?.isStackPointer ?? false,
    }));
    const lanes = named.map((physical): Lane[] | undefined =>
      physical && physical.register !== NONE
        ? [{ register: physical.register, view: machine.views[physical.view] }]
        : undefined,
    );
    table.registers.forEach((_, number) => this.nameLowParts(lanes, number));
    this.lanes = table.registers.map((_, number) => this.gather(lanes, number));
  }

  /** 0 if LLVM has no such register. */
  numberOf(name: string): LlvmRegister {
    return this.numbers.get(name) ?? 0;
  }

  numberIn(view: View, register: Register): LlvmRegister {
    return this.byView[view.id][bitOfRegister(register)] ?? 0;
  }

  /** The register as a move or a store of that many bytes names it. */
  carrying(register: Register, bytes: number, units: number): LlvmRegister {
    const { machine } = this;
    return this.numberIn(machine.viewOfClass(machine.carrier(bankOfRegister(register), bytes, units)), register);
  }

  /** A part that the description leaves out must not pass for a register of its own, so it stands for the whole. */
  private nameLowParts(lanes: (Lane[] | undefined)[], whole: LlvmRegister): void {
    const [only, second] = this.table.registers[whole].subregisters;
    if (!lanes[whole] || only === undefined || second !== undefined || lanes[only]) return;
    lanes[only] = lanes[whole];
    this.nameLowParts(lanes, only);
  }

  private gather(lanes: (Lane[] | undefined)[], number: LlvmRegister): Lane[] {
    if (lanes[number]) return lanes[number];
    const found: Lane[] = [];
    for (const lane of this.table.registers[number].subregisters.flatMap((part) => this.gather(lanes, part))) {
      const same = found.findIndex(({ register }) => register === lane.register);
      if (same < 0) found.push(lane);
      else if (lane.view.size > found[same].view.size) found[same] = lane;
    }
    // A tuple's name lists its members in order, as in q31_q0.
    const { name } = this.table.registers[number];
    const place = ({ register, view }: Lane): number =>
      name.split('_').indexOf(view.names[bitOfRegister(register)].slice(1));
    return (lanes[number] = found.sort((a, b) => place(a) - place(b) || a.register - b.register));
  }
}
