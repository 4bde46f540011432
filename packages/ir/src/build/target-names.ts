import { InputError } from '../errors.js';
import type { Bank, Register, RegisterClass } from '../ids.js';
import { registerSetOf, unitsFrom } from '../register-sets.js';
import { registerAt, type RegisterSet, type Target } from '../target.js';

const MOST_NAMES_LISTED = 40;

/** Finds a name as it is written, or else in any case. */
class NameTable {
  private readonly exact = new Map<string, number>();
  private readonly folded = new Map<string, number>();

  constructor(
    private readonly owner: string,
    private readonly kind: string,
    entries: readonly (readonly [string, number])[],
  ) {
    for (const [name, id] of entries) {
      if (!this.exact.has(name)) this.exact.set(name, id);
      this.alias(name, id);
    }
  }

  alias(name: string, id: number): void {
    if (!this.folded.has(name.toLowerCase())) this.folded.set(name.toLowerCase(), id);
  }

  find(name: string): number {
    const id = this.exact.get(name) ?? this.folded.get(String(name).toLowerCase());
    if (id !== undefined) return id;
    const known = [...this.exact.keys()];
    const list = known.slice(0, MOST_NAMES_LISTED).join(', ') + (known.length > MOST_NAMES_LISTED ? ', …' : '');
    throw new InputError(`${this.owner} has no ${this.kind} named ${name}; it has ${list || 'none'}`);
  }
}

function tableOf(owner: string, kind: string, items: readonly { readonly name: string }[]): NameTable {
  return new NameTable(
    owner,
    kind,
    items.map(({ name }, index) => [name, index]),
  );
}

/** A target's registers, classes, parts and conventions by name. A register's alias and its lowest part find it too. */
export class TargetNames {
  private static readonly cache = new WeakMap<Target, TargetNames>();
  private readonly registers: NameTable;
  /** By lower-case name, how many units a register of that name has. */
  private readonly units = new Map<string, number>();
  private readonly classes: NameTable;
  private readonly conventions: NameTable;
  private readonly parts: readonly NameTable[];

  private constructor(private readonly target: Target) {
    const owner = `target ${target.name}`;
    const registers = target.banks.flatMap((info, bank) =>
      info.registers.map((name, bit) => [name, registerAt(bank, bit)] as const),
    );
    this.registers = new NameTable(owner, 'register', registers);
    target.banks.forEach(({ registers, aliases = [], parts }, bank) => {
      this.addNames(bank, registers, 1);
      this.addNames(bank, aliases, 1);
      for (const { names, offset, units = 1 } of parts) if (offset === 0) this.addNames(bank, names, units);
    });
    this.classes = tableOf(owner, 'class', target.classes);
    this.conventions = tableOf(owner, 'convention', target.conventions);
    this.parts = target.banks.map(({ name, parts }) => tableOf(`bank ${name}`, 'part', parts));
  }

  static of(target: Target): TargetNames {
    let names = TargetNames.cache.get(target);
    if (!names) TargetNames.cache.set(target, (names = new TargetNames(target)));
    return names;
  }

  register(name: string): Register {
    return this.registers.find(name);
  }

  /** The name of a wide register stands for all its units. */
  registerSet(names: readonly string[]): RegisterSet {
    const unitsNamed = (name: string): Register[] =>
      unitsFrom(this.register(name), this.units.get(name.toLowerCase()) ?? 1);
    return registerSetOf(this.target, names.flatMap(unitsNamed));
  }

  registerClass(name: string): RegisterClass {
    return this.classes.find(name);
  }

  convention(name: string): number {
    return this.conventions.find(name);
  }

  part(bank: Bank, name: string): number {
    return this.parts[bank].find(name);
  }

  private addNames(bank: Bank, names: readonly (string | null)[], units: number): void {
    names.forEach((name, bit) => {
      if (!name) return;
      this.registers.alias(name, registerAt(bank, bit));
      // The low piece of a wide register may go by the name of a narrower one.
      this.units.set(name.toLowerCase(), Math.min(units, this.units.get(name.toLowerCase()) ?? units));
    });
  }
}
