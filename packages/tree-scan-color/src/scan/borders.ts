import { bankOfRegister, registerLocation, type Block, type Register } from '@spillway/ir';
import type { MaskArray } from '@spillway/ir/internal';
import type { EdgeResolver } from './edges.js';
import { startSite } from './edit-log.js';
import type { RegisterFile } from './register-file.js';

/** New registers for some of a block's segments. */
export type Relocations = ReadonlyMap<number, Register>;

/** The segments of a block are those from its first up to this. */
export function segmentEnd({ prepared: { ranges } }: RegisterFile, block: Block): number {
  let end = ranges.entrySegmentEnd[block];
  while (end < ranges.segmentCount && ranges.segmentBlock[end] === block) end++;
  return end;
}

/** Has the segments arrive in other registers, or with `NONE` in memory, and go to their places at the block's start. */
export function relocateEntry(
  file: RegisterFile,
  { entryRegister }: EdgeResolver,
  block: Block,
  arrivals: Relocations,
): void {
  const { fn, ranges, residency } = file.prepared;
  file.frameless = residency.frameless[block] === 1;
  file.log.goBefore(startSite(fn, block));
  for (let bank = 0; bank < ranges.demand.bankBase.length; bank++) {
    let preserved = file.masks.none;
    for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
      const to = entryRegister[segment];
      if (bankOfRegister(to) !== bank) continue;
      const value = ranges.segmentValue[segment];
      const from = (entryRegister[segment] = arrivals.get(segment) ?? to);
      if (from === to) preserved |= file.span(value, to);
      else file.queueMove(value, from, registerLocation(to), fn.valueClass[value]);
    }
    file.runMoves(bank, preserved);
  }
}

/** Moves or reloads the segments into other registers just before the block's terminator. */
export function relocateExit(
  file: RegisterFile,
  { exitRegister }: EdgeResolver,
  block: Block,
  departures: Relocations,
  inUse: MaskArray,
): void {
  const { fn, ranges, residency } = file.prepared;
  file.frameless = residency.frameless[block] === 1;
  file.log.goTo(fn.instructionStart[block + 1] - 1);
  for (let bank = 0; bank < inUse.length; bank++) {
    let preserved = inUse[bank];
    for (const [segment, to] of departures) {
      if (bankOfRegister(to) !== bank) continue;
      const value = ranges.segmentValue[segment];
      if (exitRegister[segment] === to) preserved |= file.span(value, to);
      else file.queueMove(value, exitRegister[segment], registerLocation(to), fn.valueClass[value]);
      exitRegister[segment] = to;
    }
    file.runMoves(bank, preserved);
  }
}
