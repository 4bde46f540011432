import type { Mask } from '../listing.js';
import type { Machine } from '../machine/machine.js';
import { matches } from '../machine/pattern.js';

export function readMask({ table, llvm }: Machine, maskName: string): Mask {
  const mask = llvm.masks.find(({ match }) => matches(match, maskName));
  const convention = table.conventions.find(({ name }) => name === mask?.convention);
  // To expect the loss of every register is right for any mask, so it serves for those that the target does not know.
  return (widestValue) =>
    table.banks.map(({ name, allocatable }, bank) => {
      const isTooWide = mask?.bank === name && widestValue[bank] > (mask.preservedBytes ?? Infinity);
      return convention && !isTooWide ? convention.clobbers[bank] : allocatable;
    });
}
