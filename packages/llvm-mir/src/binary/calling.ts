/** The registers that a function may not use, must save, and loses at its calls, as LLVM states them. */
import { bankOfRegister, maskOfRegister, registerAt, type RegisterSet } from '@spillway/ir';
import type { Mask } from '../listing.js';
import type { RegisterMap } from './register-map.js';
import type { LlvmRegister, Request } from './request.js';

export function unitsOfRegisters(map: RegisterMap, numbers: Iterable<LlvmRegister>): number[] {
  const set = map.machine.table.banks.map(() => 0);
  for (const number of numbers) {
    for (const { register, view } of map.lanes[number]) {
      for (let unit = 0; unit < view.units; unit++) set[view.bank] |= maskOfRegister(register + unit);
    }
  }
  return set;
}

/** LLVM also reserves the parts that a mode lacks, and whatever contains a reserved register, so only units count. */
export function reservedBy(map: RegisterMap, { reserved }: Request): RegisterSet {
  const set = map.machine.table.banks.map(() => 0);
  for (const number of reserved) {
    const [lane] = map.lanes[number];
    if (lane && map.carrying(lane.register, 0, 1) === number) {
      set[bankOfRegister(lane.register)] |= maskOfRegister(lane.register);
    }
  }
  return set;
}

export function readMask(map: RegisterMap, surviving: Int32Array): Mask {
  return (widestValue) =>
    map.machine.table.banks.map(({ registers }, bank) => {
      let destroyed = 0;
      for (let bit = 0; bit < registers.length; bit++) {
        const number = map.carrying(registerAt(bank, bit), widestValue[bank], 1);
        if (((surviving[number >> 5] >> number) & 1) === 0) destroyed |= 1 << bit;
      }
      return destroyed;
    });
}

export function unite(masks: readonly Mask[]): Mask {
  return (widestValue) => masks.map((mask) => mask(widestValue)).reduce((a, b) => a.map((own, bank) => own | b[bank]));
}
