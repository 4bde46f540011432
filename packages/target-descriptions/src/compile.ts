import {
  bankOfRegister,
  bitOfRegister,
  registerAt,
  registerSetOf,
  type Bank,
  type Convention,
  type Costs,
  type Register,
  type RegisterMask,
  type RegisterPart,
  type RegisterSet,
} from '@spillway/ir';
import { unitsFrom, wordsOf } from '@spillway/ir/internal';
import type { Places } from './places.js';
import { RegisterNames } from './register-names.js';
import { llvmSchema, type BankDescription, type ClassDescription, type Description } from './schema.js';
import type { LlvmSection, TableBank, TableClass, TableEncoding, TargetTable } from './table.js';

const DEFAULT_COSTS: Costs = { load: 4, store: 4, move: 1, rematerialize: 1 };

/** As stated, or else as the bank's wide registers show. Without either, nothing is known against any size. */
function registerSize({ size, parts = [] }: BankDescription): number {
  const shares = parts.flatMap(({ offset = 0, size, units = 1 }) =>
    units > 1 ? [Math.ceil((offset + size) / units)] : [],
  );
  return size ?? (shares.length > 0 ? Math.max(...shares) : Infinity);
}

const NO_NAME = '(?!)';

/** What a description for the plugin alone need not say. */
function textOnlyDefaults(stackPointer: string | undefined): Partial<LlvmSection> {
  return {
    ...{ classes: [], unsupported: [], masks: [], functionConventions: [], folds: [] },
    ...{ constantRegisters: [], zeroingParts: [], framePointer: stackPointer, basePointer: stackPointer },
    ...{ terminators: NO_NAME, barriers: NO_NAME, untied: NO_NAME, unconstrained: NO_NAME, constantMemory: NO_NAME },
    ...{ jump: '{block}', address: '{slot}' },
  };
}

class Compiler {
  private readonly names: RegisterNames;
  private reserved = new Set<Register>();
  private banks: TableBank[] = [];

  constructor(
    private readonly source: Description,
    private readonly places: Places,
  ) {
    this.names = new RegisterNames(places);
  }

  compile(): TargetTable {
    const { source } = this;
    this.banks = this.named(source.banks, 'banks').map((bank, index) => this.compileBank(bank, index));
    this.reserved = new Set(this.unitsNamed(source.reserved));
    this.banks = this.banks.map((info, bank) => {
      const [allocatable, moreAllocatable] = this.masksOf(
        bank,
        this.allOf(bank).filter((unit) => !this.reserved.has(unit)),
      );
      return { ...info, allocatable, ...(moreAllocatable && { moreAllocatable }) };
    });
    for (const transfer of source.transfers ?? []) this.lookUp(this.banks, transfer, 'bank', 'bank');
    const plain: TargetTable = {
      name: source.name,
      description: source.description?.trim() ?? '',
      banks: this.banks,
      classes: this.named(source.classes, 'classes').map((info) => this.compileClass(info)),
      conventions: this.compileConventions(),
      costs: { ...DEFAULT_COSTS, ...source.costs },
      transfers: source.transfers ?? [],
      rematerializable: source.rematerializable ?? [],
    };
    const table = source.encodings ? { ...plain, encodings: this.compileEncodings(plain) } : plain;
    return source.llvm ? { ...table, llvm: this.checkLlvm(source.llvm, table) } : table;
  }

  private named<Item extends { name: string }>(items: Item[] | undefined, kind: string): Item[] {
    if (!items?.length) this.places.fail(this.source, 'name', `the description has no ${kind}`);
    const seen = new Set<string>();
    for (const item of items) {
      if (seen.has(item.name)) this.places.fail(item, 'name', `two ${kind} are named "${item.name}"`);
      seen.add(item.name);
    }
    return items;
  }

  private lookUp<Key extends string>(
    items: readonly { name: string }[],
    owner: Partial<Record<Key, string>>,
    key: Key,
    kind: string,
  ): number {
    const index = items.findIndex(({ name }) => name === owner[key]);
    if (index >= 0) return index;
    const known = items.map(({ name }) => name).join(', ') || 'none';
    return this.places.fail(owner, key, `unknown ${kind} "${owner[key]}" (there are: ${known})`);
  }

  private compileBank(bank: BankDescription, index: Bank): TableBank {
    const { name, registers, aliases = [], size } = bank;
    const requireOneEach = (owner: object, key: string, names: readonly (string | null)[]): void => {
      if (names.length === registers.length) return;
      this.places.fail(owner, key, `${names.length} names for the ${registers.length} registers of bank "${name}"`);
    };
    if (aliases.length > 0) requireOneEach(bank, 'aliases', aliases);
    for (const names of [registers, aliases]) this.names.declare(index, { names, offset: 0 });
    const parts = (bank.parts?.length ? this.named(bank.parts, 'parts') : []).map((part): RegisterPart => {
      const { names: spelling, offset = 0, units = 1 } = part;
      const spelt = (own: string, bit: number): string | null =>
        bit % units === 0 && bit + units <= registers.length ? String(spelling).split('{}').join(own) : null;
      const names = Array.isArray(spelling) ? spelling : registers.map(spelt);
      requireOneEach(part, 'names', names);
      this.requireRoom(bank, part, `part "${part.name}" ends at byte`, offset + part.size, units);
      return {
        name: part.name,
        offset,
        size: part.size,
        ...(units > 1 && { units }),
        ...(part.onRequest && { onRequest: true }),
        names,
      };
    });
    for (const part of parts.toSorted((a, b) => a.offset - b.offset)) this.names.declare(index, part);
    const transfers = this.source.transfers?.filter((transfer) => transfer.bank === name) ?? [];
    const canSwap = bank.canSwap ?? (transfers.length > 0 && transfers.every(({ swap }) => swap !== undefined));
    return { name, registers, aliases, ...(size && { size }), allocatable: 0, parts, canSwap };
  }

  private requireRoom(bank: BankDescription, owner: object, subject: string, bytes: number, units: number): void {
    const room = units * registerSize(bank);
    if (bytes <= room) return;
    const holder =
      units === 1 ? `a register of bank "${bank.name}" has` : `${units} registers of bank "${bank.name}" have`;
    this.places.fail(owner, 'size', `${subject} ${bytes}, but ${holder} only ${room}; "units" says how many it takes`);
  }

  /** All the units of the named registers. */
  private unitsNamed(names: readonly string[] = [], onlyBank?: Bank): Register[] {
    return names.flatMap((name, index) => {
      const { first, units } = this.names.find(names, index);
      if (onlyBank !== undefined && bankOfRegister(first) !== onlyBank) {
        this.places.fail(names, index, `register "${name}" is not in bank "${this.banks[onlyBank].name}"`);
      }
      return unitsFrom(first, units);
    });
  }

  private allOf(bank: Bank): Register[] {
    return this.banks[bank].registers.map((_, bit) => registerAt(bank, bit));
  }

  /** The first mask of a bank's registers, and the further ones if the bank is large. */
  private masksOf(bank: Bank, registers: readonly Register[]): [RegisterMask, RegisterMask[] | undefined] {
    const target = { banks: this.banks };
    const [first, ...more] = wordsOf(target, registerSetOf(target, registers), bank);
    return [first, more.length > 0 ? more : undefined];
  }

  /** The first units of a class's places. */
  private membersOf(info: ClassDescription, bank: Bank, units: number, part: RegisterPart | undefined): Register[] {
    const { members = [] } = info;
    const listed = info.members ? this.unitsNamed(members, bank) : this.allOf(bank);
    members.forEach((name, index) => {
      if (bitOfRegister(this.names.find(members, index).first) % units === 0) return;
      this.places.fail(members, index, `register "${name}" cannot be the first of ${units} units`);
    });
    const excepted = this.unitsNamed(info.except, bank);
    return listed.filter((first) => {
      const bit = bitOfRegister(first);
      const isPlace = bit % units === 0 && bit + units <= this.banks[bank].registers.length;
      return isPlace && part?.names[bit] !== null && !unitsFrom(first, units).some((unit) => excepted.includes(unit));
    });
  }

  private compileClass(info: ClassDescription): TableClass {
    const { name, size, part } = info;
    const bank = this.lookUp(this.banks, info, 'bank', 'bank');
    const { parts } = this.banks[bank];
    const view = part === undefined ? undefined : parts[this.lookUp(parts, info, 'part', 'part')];
    const units = info.units ?? view?.units ?? 1;
    if (view && units !== (view.units ?? 1)) {
      this.places.fail(
        info,
        'units',
        `class "${name}" has ${units} units, but its part "${part}" has ${view.units ?? 1}`,
      );
    }
    this.requireRoom(
      (this.source.banks as BankDescription[])[bank],
      info,
      `class "${name}" has a size of`,
      size,
      units,
    );
    const places = this.membersOf(info, bank, units, view);
    if (places.every((first) => unitsFrom(first, units).some((unit) => this.reserved.has(unit)))) {
      this.places.fail(info, 'name', `class "${name}" has no register that is not reserved`);
    }
    const { transfers = [], llvm } = this.source;
    const isCarried = transfers.some((t) => t.bank === info.bank && t.size === size && !t.feature && !t.alignment);
    if ((transfers.length > 0 || llvm) && !llvm?.pluginOnly && !isCarried) {
      this.places.fail(info, 'size', `no transfer carries ${size} bytes of bank "${info.bank}" unconditionally`);
    }
    const [members, moreMembers] = this.masksOf(bank, places);
    return {
      name,
      bank,
      members,
      ...(moreMembers && { moreMembers }),
      ...(units > 1 && { units }),
      size,
      alignment: info.alignment ?? size & -size,
      ...(part && { part }),
    };
  }

  private compileEncodings(table: TargetTable): TableEncoding[] {
    return (this.source.encodings ?? []).map(({ shortForms = [], ...encoding }) => ({
      ...encoding,
      shortForms: shortForms.map(({ registers, ...form }) =>
        registers ? { ...form, registers: registerSetOf(table, this.unitsNamed(registers)) } : form,
      ),
    }));
  }

  private compileConventions(): Convention[] {
    const { conventions } = this.source;
    const list = conventions?.length ? this.named(conventions, 'conventions') : [{ name: 'default', calleeSaved: [] }];
    const allocatable = this.banks.flatMap((_, bank) => this.allOf(bank)).filter((unit) => !this.reserved.has(unit));
    const setOf = (has: (unit: Register) => boolean): RegisterSet =>
      registerSetOf({ banks: this.banks }, allocatable.filter(has));
    return list.map(({ name, calleeSaved, alsoClobbered }) => {
      const saved = new Set(this.unitsNamed(calleeSaved));
      const lost = new Set(this.unitsNamed(alsoClobbered));
      return {
        name,
        calleeSaved: setOf((unit) => saved.has(unit)),
        clobbers: setOf((unit) => !saved.has(unit) || lost.has(unit)),
      };
    });
  }

  /** A register's own name for that name in any case, or for its alias. */
  private ownName(name: string): string | undefined {
    for (const { registers, aliases } of this.banks) {
      const bit = registers.findIndex((own, at) =>
        [own, aliases[at]].some((each) => each?.toLowerCase() === name.toLowerCase()),
      );
      if (bit >= 0) return registers[bit];
    }
    return undefined;
  }

  private checkLlvm(section: NonNullable<Description['llvm']>, table: TargetTable): LlvmSection {
    const complete = section.pluginOnly ? { ...textOnlyDefaults(section.stackPointer), ...section } : section;
    const result = llvmSchema.safeParse(complete);
    if (!result.success) {
      this.places.fail(this.source, 'llvm', `llvm.${String(result.error.issues[0].path[0])} is missing`);
    }
    const llvm = complete as LlvmSection;
    for (const entry of [...llvm.modules, ...llvm.masks, ...llvm.functionConventions]) {
      this.lookUp(table.conventions, entry, 'convention', 'convention');
    }
    if (llvm.parking) this.lookUp(table.banks, llvm.parking, 'bank', 'bank');
    for (const entry of llvm.classes) this.lookUp(table.classes, entry, 'class', 'class');
    for (const mask of llvm.masks) if (mask.bank !== undefined) this.lookUp(table.banks, mask, 'bank', 'bank');
    for (const key of ['stackPointer', 'framePointer', 'basePointer'] as const) {
      // The plugin knows all of LLVM's registers, so a stack pointer like AVR's need not be in a bank.
      const own = this.ownName(llvm[key]) ?? (llvm.pluginOnly ? llvm[key].toLowerCase() : undefined);
      result.data[key] = own ?? this.places.fail(section, key, `unknown register "${llvm[key]}"`);
    }
    result.data.constantRegisters = llvm.constantRegisters.map((name) => this.ownName(name) ?? name);
    return result.data;
  }
}

/** Resolves the names of a complete description to masks and indices. */
export function compileDescription(description: Description, places: Places): TargetTable {
  return new Compiler(description, places).compile();
}
