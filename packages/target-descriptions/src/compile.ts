import { bankOfRegister, maskOfRegister, registerAt, type Convention, type Costs, type Register } from '@spillway/ir';
import type { Places } from './places.js';
import { llvmSchema, type BankDescription, type ClassDescription, type Description } from './schema.js';
import type { LlvmSection, TableBank, TableClass, TargetTable } from './table.js';

const DEFAULT_COSTS: Costs = { load: 4, store: 4, move: 1, rematerialize: 1 };

class Compiler {
  /** By lower-case name, alias or name of a part. */
  private readonly registers = new Map<string, Register>();
  private banks: TableBank[] = [];

  constructor(
    private readonly source: Description,
    private readonly places: Places,
  ) {}

  compile(): TargetTable {
    const { source } = this;
    this.banks = this.named(source.banks, 'banks').map((bank, index) => this.compileBank(bank, index));
    const reserved = this.registerSet(source.reserved);
    this.banks = this.banks.map((bank, index) => ({ ...bank, allocatable: bank.allocatable & ~reserved[index] }));
    for (const transfer of source.transfers ?? []) this.lookUp(this.banks, transfer, 'bank', 'bank');
    const table: TargetTable = {
      name: source.name,
      description: source.description?.trim() ?? '',
      banks: this.banks,
      classes: this.named(source.classes, 'classes').map((info) => this.compileClass(info)),
      conventions: this.compileConventions(),
      costs: { ...DEFAULT_COSTS, ...source.costs },
      transfers: source.transfers ?? [],
      rematerializable: source.rematerializable ?? [],
    };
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

  private declare(names: readonly (string | null)[], bank: number): void {
    names.forEach((name, bit) => {
      if (name === null) return;
      const register = registerAt(bank, bit);
      if ((this.registers.get(name.toLowerCase()) ?? register) !== register) {
        this.places.fail(names, bit, `two registers are named "${name}"`);
      }
      this.registers.set(name.toLowerCase(), register);
    });
  }

  private compileBank(bank: BankDescription, index: number): TableBank {
    const { name, registers, aliases = [] } = bank;
    const declareOneEach = (owner: object, key: string, names: readonly (string | null)[]): void => {
      if (names.length !== registers.length) {
        this.places.fail(owner, key, `${names.length} names for the ${registers.length} registers of bank "${name}"`);
      }
      this.declare(names, index);
    };
    this.declare(registers, index);
    if (aliases.length > 0) declareOneEach(bank, 'aliases', aliases);
    const parts = (bank.parts?.length ? this.named(bank.parts, 'parts') : []).map((part) => {
      const spelling = part.names;
      const names = Array.isArray(spelling) ? spelling : registers.map((own) => spelling.split('{}').join(own));
      declareOneEach(part, 'names', names);
      return { name: part.name, offset: part.offset ?? 0, size: part.size, names };
    });
    const transfers = this.source.transfers?.filter((transfer) => transfer.bank === name) ?? [];
    const canSwap = bank.canSwap ?? (transfers.length > 0 && transfers.every(({ swap }) => swap !== undefined));
    return { name, registers, aliases, allocatable: (-1 >>> (32 - registers.length)) | 0, parts, canSwap };
  }

  private registerSet(names: readonly string[] = [], onlyBank?: number): number[] {
    const set = this.banks.map(() => 0);
    names.forEach((name, index) => {
      const register = this.registers.get(name.toLowerCase());
      if (register === undefined) this.places.fail(names, index, `unknown register "${name}"`);
      if (onlyBank !== undefined && bankOfRegister(register) !== onlyBank) {
        this.places.fail(names, index, `register "${name}" is not in bank "${this.banks[onlyBank].name}"`);
      }
      set[bankOfRegister(register)] |= maskOfRegister(register);
    });
    return set;
  }

  private compileClass(info: ClassDescription): TableClass {
    const { name, size, part } = info;
    const bank = this.lookUp(this.banks, info, 'bank', 'bank');
    const { registers, parts, allocatable } = this.banks[bank];
    let members = this.registerSet(info.members ?? registers, bank)[bank] & ~this.registerSet(info.except, bank)[bank];
    if (part !== undefined) {
      parts[this.lookUp(parts, info, 'part', 'part')].names.forEach((own, bit) => {
        if (own === null) members &= ~(1 << bit);
      });
    }
    if ((members & allocatable) === 0) {
      this.places.fail(info, 'name', `class "${name}" has no register that is not reserved`);
    }
    const { transfers = [], llvm } = this.source;
    const isCarried = transfers.some((t) => t.bank === info.bank && t.size === size && !t.feature && !t.alignment);
    if ((transfers.length > 0 || llvm) && !isCarried) {
      this.places.fail(info, 'size', `no transfer carries ${size} bytes of bank "${info.bank}" unconditionally`);
    }
    return { name, bank, members, size, alignment: info.alignment ?? size & -size, ...(part && { part }) };
  }

  private compileConventions(): Convention[] {
    const { conventions } = this.source;
    const list = conventions?.length ? this.named(conventions, 'conventions') : [{ name: 'default', calleeSaved: [] }];
    return list.map(({ name, calleeSaved, alsoClobbered }) => {
      const saved = this.registerSet(calleeSaved);
      const lost = this.registerSet(alsoClobbered);
      return {
        name,
        calleeSaved: this.banks.map(({ allocatable }, bank) => allocatable & saved[bank]),
        clobbers: this.banks.map(({ allocatable }, bank) => allocatable & (~saved[bank] | lost[bank])),
      };
    });
  }

  private checkLlvm(section: NonNullable<Description['llvm']>, table: TargetTable): LlvmSection {
    const result = llvmSchema.safeParse(section);
    if (!result.success) {
      this.places.fail(this.source, 'llvm', `llvm.${String(result.error.issues[0].path[0])} is missing`);
    }
    const llvm = section as LlvmSection;
    for (const entry of [...llvm.modules, ...llvm.masks, ...llvm.functionConventions]) {
      this.lookUp(table.conventions, entry, 'convention', 'convention');
    }
    for (const entry of llvm.classes) this.lookUp(table.classes, entry, 'class', 'class');
    for (const mask of llvm.masks) if (mask.bank !== undefined) this.lookUp(table.banks, mask, 'bank', 'bank');
    for (const key of ['stackPointer', 'framePointer', 'basePointer'] as const) {
      if (!this.banks.some(({ registers }) => registers.includes(llvm[key]))) {
        this.places.fail(section, key, `unknown register "${llvm[key]}"`);
      }
    }
    return result.data;
  }
}

/** Resolves the names of a complete description to masks and indices. */
export function compileDescription(description: Description, places: Places): TargetTable {
  return new Compiler(description, places).compile();
}
