import { NONE, registerAt, type Bank, type ClassInfo, type Register, type RegisterClass } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { LlvmSection, TargetTable } from '@spillway/target-descriptions';
import { describeOpcode, type Opcode } from './opcodes.js';
import { matches } from './pattern.js';

const MAX_UNITS = 4;

/** One way to name a bank's registers: whole, or by one of their parts. */
export interface View {
  readonly id: number;
  readonly bank: Bank;
  readonly part: number;
  readonly offset: number;
  readonly size: number;
  /** How many of the bank's registers each name covers. */
  readonly units: number;
  /** With the `$`; empty where a register lacks the part. */
  readonly names: readonly string[];
  /** Writing it clears the rest of the register. */
  readonly zeroes: boolean;
  /** Every allocatable register has it. */
  readonly isTotal: boolean;
  /** The largest class that is named so, or `NONE`. */
  readonly registerClass: RegisterClass;
}

export interface PhysicalName {
  /** `NONE` for a register outside the banks. */
  readonly register: Register;
  readonly view: number;
  readonly isFlags: boolean;
  readonly isConstant: boolean;
  readonly isStackPointer: boolean;
}

export interface LlvmClass {
  readonly name: string;
  /** The largest class of the target within LLVM's. */
  readonly registerClass: RegisterClass;
  readonly view: View;
  /** The bytes of the register that belong to the value. */
  readonly width: number;
}

/** A target's table, indexed by the names that MIR uses. */
export class Machine {
  private static readonly known = new WeakMap<TargetTable, Machine>();

  readonly views: View[] = [];
  readonly opcodes: Opcode[] = [];
  readonly opcodeNames: string[] = [];
  /**
   * Whether a narrow value is the start of a wider one's slot, as the transfers of MIR text promise. Without them it may
   * not be: the machine may be big-endian, or convert a float as it stores it.
   */
  readonly narrowsSlots: boolean;
  readonly constantMemory: RegExp;
  readonly unfoldable: RegExp | undefined;
  /** For each bank, number of units and number of bytes, the narrowest class that carries them in any register. */
  private readonly carriers: RegisterClass[][][];
  private readonly classViews: View[];
  private readonly parts = new Map<string, View>();
  private readonly physicalNames = new Map<string, PhysicalName>();
  private readonly opcodeIds = new Map<string, number>();
  private readonly classes = new Map<string, LlvmClass>();

  static of(table: TargetTable, llvm: LlvmSection): Machine {
    let machine = Machine.known.get(table);
    if (!machine) Machine.known.set(table, (machine = new Machine(table, llvm)));
    return machine;
  }

  constructor(
    readonly table: TargetTable,
    readonly llvm: LlvmSection,
  ) {
    this.narrowsSlots = !llvm.pluginOnly;
    this.constantMemory = new RegExp(llvm.constantMemory);
    this.unfoldable = llvm.unfoldable === undefined ? undefined : new RegExp(llvm.unfoldable);
    const wholes = table.banks.map(({ registers, parts }, bank) => {
      const sizes = table.classes
        .filter((info) => info.bank === bank && !info.part && (info.units ?? 1) === 1)
        .map(({ size }) => size);
      const whole = this.addView(bank, NONE, Math.max(1, ...sizes), registers);
      parts.forEach(({ name, size, names }, part) => this.parts.set(name, this.addView(bank, part, size, names)));
      return whole;
    });
    this.classViews = table.classes.map(({ bank, part }) => this.parts.get(part ?? '') ?? wholes[bank]);
    this.carriers = table.banks.map((_, bank) =>
      Array.from({ length: MAX_UNITS + 1 }, (_, units) => this.findCarriers(bank, units)),
    );
  }

  private findCarriers(bank: Bank, units: number): RegisterClass[] {
    const suits = (info: ClassInfo): boolean => info.bank === bank && (info.units ?? 1) === units;
    const sizes = this.table.classes.filter(suits).map(({ size }) => size);
    return Array.from({ length: Math.max(0, ...sizes) + 1 }, (_, bytes) => {
      const size = Math.min(...sizes.filter((size) => size >= bytes));
      return this.largestClass((info) => suits(info) && info.size === size);
    });
  }

  private largestClass(accepts: (info: TargetTable['classes'][number]) => boolean): RegisterClass {
    const { classes } = this.table;
    return classes.reduce((best, info, index) => {
      const isLarger = best === NONE || countBits(info.members) > countBits(classes[best].members);
      return isLarger && accepts(info) ? index : best;
    }, NONE);
  }

  private addView(bank: Bank, part: number, size: number, names: readonly (string | null)[]): View {
    const { parts, allocatable, registers } = this.table.banks[bank];
    const partName = part === NONE ? undefined : parts[part].name;
    const view: View = {
      id: this.views.length,
      bank,
      part,
      offset: part === NONE ? 0 : parts[part].offset,
      size,
      units: parts[part]?.units ?? 1,
      names: names.map((name) => (name === null ? '' : `$${name}`)),
      zeroes: this.llvm.zeroingParts.includes(partName ?? ''),
      isTotal: names.every(
        (name, bit) => name !== null || bit % (parts[part]?.units ?? 1) !== 0 || (allocatable & (1 << bit)) === 0,
      ),
      registerClass: this.largestClass((info) => info.bank === bank && info.part === partName),
    };
    names.forEach((name, bit) => {
      if (name !== null) this.addPhysicalName(name, registerAt(bank, bit), view.id, registers[bit]);
    });
    this.views.push(view);
    return view;
  }

  private addPhysicalName(name: string, register: Register, view: number, wholeName: string): PhysicalName {
    const entry: PhysicalName = {
      register,
      view,
      isFlags: name === this.llvm.flagsRegister,
      isConstant: this.llvm.constantRegisters.includes(name),
      isStackPointer: wholeName === this.llvm.stackPointer,
    };
    this.physicalNames.set(name, entry);
    return entry;
  }

  /** Undefined for a register of an unsupported kind. Any other that the target does not know passes through. */
  physical(name: string): PhysicalName | undefined {
    const known = this.physicalNames.get(name) ?? this.physicalNames.get(name.toLowerCase());
    if (known || this.unsupportedFeature(name)) return known;
    return this.addPhysicalName(name.toLowerCase(), NONE, NONE, name);
  }

  unsupportedFeature(name: string): string | undefined {
    return this.llvm.unsupported.find(({ match }) => matches(match, name))?.feature;
  }

  subregister(name: string): View | undefined {
    return this.parts.get(name);
  }

  viewOfClass(registerClass: RegisterClass): View {
    return this.classViews[registerClass];
  }

  carrier(bank: Bank, bytes: number, units = 1): RegisterClass {
    const carriers = this.carriers[bank][units];
    return carriers[Math.min(bytes, carriers.length - 1)];
  }

  /** `known` is what LLVM says of the opcode, in place of the description's guess; `key` tells such forms apart. */
  opcodeId(name: string, known?: Partial<Opcode>, key = name): number {
    let id = this.opcodeIds.get(key);
    if (id === undefined) {
      // A slice of the input would keep all of the input alive.
      const own = [...name].join('');
      id = this.opcodes.push({ ...describeOpcode(own, this.table, this.llvm), ...known }) - 1;
      this.opcodeNames.push(own);
      this.opcodeIds.set(key === name ? own : key, id);
    }
    return id;
  }

  llvmClass(name: string): LlvmClass | undefined {
    const known = this.classes.get(name);
    if (known || name.length > 200) return known;
    const { classes } = this.table;
    const matching = this.llvm.classes
      .filter(({ match }) => matches(match, name))
      .flatMap((entry) => classes.filter((info) => info.name === entry.class));
    if (matching.length === 0) return undefined;
    const { bank, size, part } = matching[0];
    const members = matching.reduce((mask, info) => mask & info.members, -1);
    const registerClass = this.largestClass(
      (info) => info.bank === bank && info.size === size && info.part === part && (info.members & ~members) === 0,
    );
    if (registerClass === NONE) return undefined;
    const view = this.classViews[registerClass];
    const entry = { name: [...name].join(''), registerClass, view, width: Math.min(size, view.size) };
    this.classes.set(entry.name, entry);
    return entry;
  }
}
