import type { Mask } from '../listing.js';
import type { Machine } from '../machine/machine.js';
import { matches } from '../machine/pattern.js';

/** It lists every name that survives, so a register does if it is listed by the name that holds the widest value. */
function readCustomMask(machine: Machine, text: string): Mask {
  const preserved = new Set(text.toLowerCase().match(/\$\w+/g));
  return (widestValue) =>
    machine.table.banks.map(({ allocatable }, bank) => {
      const names = machine.viewOfClass(machine.carrier(bank, widestValue[bank]))?.names ?? [];
      return names.reduce(
        (destroyed, name, bit) => (preserved.has(name) ? destroyed & ~(1 << bit) : destroyed),
        allocatable,
      );
    });
}

function readNamedMask({ table, llvm }: Machine, maskName: string): Mask {
  const mask = llvm.masks.find(({ match }) => matches(match, maskName));
  const convention = table.conventions.find(({ name }) => name === mask?.convention);
  // To expect the loss of every register is right for any mask, so it serves for those that the target does not know.
  return (widestValue) =>
    table.banks.map(({ name, allocatable }, bank) => {
      const isTooWide = mask?.bank === name && widestValue[bank] > (mask.preservedBytes ?? Infinity);
      return convention && !isTooWide ? convention.clobbers[bank] : allocatable;
    });
}

export function readMask(machine: Machine, operand: string): Mask {
  return operand.startsWith('CustomRegMask(') ? readCustomMask(machine, operand) : readNamedMask(machine, operand);
}
