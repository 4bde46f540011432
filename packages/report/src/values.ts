import { NONE, type Value } from '@spillway/ir';
import { countBits, mapOwned, unitsOf } from '@spillway/ir/internal';
import { need, valueName, type AllocationState } from '@spillway/pipeline';
import { contentsOf, GapEnd, pressureOfGaps } from '@spillway/spill-model';
import type { BankDetail, ValueDetail } from './detail.js';

/** The banks that the function uses, in the order of their points. */
export function describeBanks(state: AllocationState): BankDetail[] {
  const { ranges, pressure, unpaid } = need(state, 'model');
  const { bankBase, pointCount, usable } = ranges.demand;
  const held = pressureOfGaps(ranges, contentsOf(state.emitted ?? need(state, 'spilled')).residency.kept);
  return Array.from({ length: pressure.length / pointCount }, (_, place) => {
    const base = place * pointCount;
    const bank = bankBase.indexOf(base);
    const registers = countBits(usable[bank]);
    const ofBank = (counts: Int32Array): number[] => Array.from(counts.subarray(base, base + pointCount));
    // The model gives an instruction its witness's registers, and the direct route may have done with fewer.
    const own = { wanted: ofBank(pressure), held: ofBank(held).map((count) => Math.min(count, registers)) };
    return {
      name: state.target.banks[bank].name,
      registers,
      limit: own.held.reduce((a, b) => Math.max(a, b), registers - unpaid[bank]),
      ...own,
    };
  });
}

function extend(runs: number[], from: number, to: number): void {
  if (from === to) return;
  if (runs.at(-1) === from) runs[runs.length - 1] = to;
  else runs.push(from, to);
}

/** Every value of the SSA form. One that was folded away has no runs. */
export function describeValues(state: AllocationState): ValueDetail[] {
  const { fn, ranges } = need(state, 'model');
  const { kept } = contentsOf(state.emitted ?? need(state, 'spilled')).residency;
  const { demand, gapStart, gapFrom, gapTo, gapEnd } = ranges;
  const baseOf = (value: Value): number => demand.bankBase[state.target.classes[fn.valueClass[value]].bank];
  const live = Array.from({ length: fn.valueCount }, (): number[] => []);
  const dropped = Array.from({ length: fn.valueCount }, (): number[] => []);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const value = ranges.segmentValue[segment];
    const base = baseOf(value);
    const gaps = mapOwned(gapStart, segment, (gap) => gap);
    if (gaps.length === 0) continue;
    const last = gaps[gaps.length - 1];
    const isDefinedHere = segment >= ranges.entrySegmentEnd[ranges.segmentBlock[segment]];
    const from = gapFrom[gaps[0]] - (isDefinedHere ? 1 : 0);
    extend(live[value], from - base, gapTo[last] + (gapEnd[last] === GapEnd.Use ? 1 : 0) - base);
    for (const gap of gaps) if (!kept[gap]) extend(dropped[value], gapFrom[gap] - base, gapTo[gap] - base);
  }
  return live.map((runs, value) => {
    const name = valueName(state.fn, need(state, 'ssa'), value);
    const bank = baseOf(value) === NONE ? 0 : baseOf(value) / demand.pointCount;
    return dropped[value].length > 0 ? [name, bank, runs, dropped[value]] : [name, bank, runs];
  });
}

export function wideValues(state: AllocationState): Record<Value, number> {
  const { fn } = need(state, 'model');
  const units = Array.from(fn.valueClass, (registerClass, value) => [value, unitsOf(state.target, registerClass)]);
  return Object.fromEntries(units.filter(([, count]) => count > 1));
}
