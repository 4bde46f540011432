import { allocatableRegisters, classMembers, registerName, registersOf, type Register } from '@spillway/ir';
import type { Places } from './places.js';
import { descriptionSchema, FORMAT_VERSION, type Description } from './schema.js';
import type { TargetTable } from './table.js';

interface Named {
  readonly name: string;
}

function notRedefined<Item extends Named>(base: Item[] = [], own: Item[] = []): Item[] {
  return base.filter((item) => !own.some(({ name }) => name === item.name));
}

/** Redefined items keep their place, so that the base's numbering holds. */
function mergeByName<Item extends Named>(base: Item[] = [], own: Item[] = []): Item[] {
  const replacements = base.map((item) => own.find(({ name }) => name === item.name) ?? item);
  return [...replacements, ...own.filter((item) => !replacements.includes(item))];
}

export function extendDescription(base: Description, own: Description, places: Places): Description {
  const reserved: string[] = [];
  for (const list of [base.reserved ?? [], own.reserved ?? []]) {
    list.forEach((register, index) => places.set(reserved, reserved.push(register) - 1, places.get(list, index)));
  }
  const llvm = (base.llvm ?? own.llvm) && { ...base.llvm, ...own.llvm };
  for (const section of [base.llvm ?? {}, own.llvm ?? {}]) {
    for (const key of Object.keys(section)) places.set(llvm ?? {}, key, places.get(section, key));
  }
  const merged: Description = {
    ...own,
    banks: mergeByName(base.banks, own.banks),
    classes: mergeByName(base.classes, own.classes),
    reserved,
    conventions: [...(own.conventions ?? []), ...notRedefined(base.conventions, own.conventions)],
    costs: { ...base.costs, ...own.costs },
    encodings: own.encodings ?? base.encodings,
    transfers: [...(own.transfers ?? []), ...(base.transfers ?? [])],
    rematerializable: [...(own.rematerializable ?? []), ...(base.rematerializable ?? [])],
    llvm,
  };
  for (const key of Object.keys(own)) places.set(merged, key, places.get(own, key));
  return merged;
}

/** A description that compiles to `table`, so that a table can be extended without its source. */
export function describeTable(table: TargetTable): Description {
  const namesOf = (registers: readonly Register[]): string[] =>
    registers.map((register) => registerName(table, register));
  const reserved = table.banks.flatMap(({ registers }, bank) => {
    const allocatable = new Set(namesOf(allocatableRegisters(table, bank)));
    return registers.filter((name) => !allocatable.has(name));
  });
  return descriptionSchema.parse({
    ...table,
    version: FORMAT_VERSION,
    banks: table.banks.map(({ name, registers, size, aliases, parts, canSwap }) => ({
      name,
      registers,
      size,
      aliases,
      parts,
      canSwap,
    })),
    classes: table.classes.map(({ name, bank, size, alignment, units, part }, registerClass) => ({
      name,
      size,
      alignment,
      units,
      part,
      bank: table.banks[bank].name,
      members: namesOf(classMembers(table, registerClass)),
    })),
    reserved,
    encodings: table.encodings?.map((encoding) => ({
      ...encoding,
      shortForms: encoding.shortForms.map((form) => ({
        ...form,
        registers: form.registers && namesOf(registersOf(table, form.registers)),
      })),
    })),
    conventions: table.conventions.map(({ name, calleeSaved, clobbers }) => ({
      name,
      calleeSaved: namesOf(registersOf(table, calleeSaved)),
      alsoClobbered: namesOf(
        registersOf(
          table,
          calleeSaved.map((mask, index) => mask & clobbers[index]),
        ),
      ),
    })),
  });
}
