import { bankOfRegister, bitOfRegister, registerAt, type Bank, type Register, type RegisterPart } from '@spillway/ir';
import type { Places } from './places.js';

/** A register, or the aligned units of a wide one. */
export interface NamedRegister {
  readonly first: Register;
  readonly units: number;
}

/** Finds registers by any of their names, and refuses a name that two of them have. */
export class RegisterNames {
  /** By lower-case name, alias or name of a part. */
  private readonly byName = new Map<string, NamedRegister>();

  constructor(private readonly places: Places) {}

  declare(bank: Bank, { names, offset, units = 1 }: Omit<RegisterPart, 'name' | 'size'>): void {
    names.forEach((name, bit) => {
      if (name === null) return;
      if (bit % units !== 0 || bit + units > names.length) {
        const rule = `one of ${units} units is named at its first, whose place in the bank is a multiple of ${units}`;
        this.places.fail(names, bit, `no register can begin where "${name}" stands: ${rule}`);
      }
      const first = registerAt(bank, bit);
      const known = this.byName.get(name.toLowerCase());
      // A piece of a wide register may go by the name of the narrower register that it is.
      const isWithin =
        known && bankOfRegister(known.first) === bank && offset > 0 && (bitOfRegister(known.first) - bit) >>> 0 < units;
      if (known && known.first !== first && !isWithin)
        this.places.fail(names, bit, `two registers are named "${name}"`);
      if (!known || (known.first === first && units < known.units))
        this.byName.set(name.toLowerCase(), { first, units });
    });
  }

  /** What an entry of a list names. */
  find(names: readonly string[], index: number): NamedRegister {
    return (
      this.byName.get(names[index].toLowerCase()) ??
      this.places.fail(names, index, `unknown register "${names[index]}"`)
    );
  }
}
