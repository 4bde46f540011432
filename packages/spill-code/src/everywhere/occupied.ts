import { copyOfInts, ints } from '@spillway/arrays';
import type { Bank } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { SpillModel } from '@spillway/spill-model';
import type { SpillProblem } from '@spillway/spill-problem';

/** The registers of one bank that no spill can free. A spill problem knows no junctions, so their entries are full. */
export function occupiedIn({ ranges: { demand, junctions }, room }: SpillModel, bank: Bank): Int32Array {
  const base = demand.bankBase[bank];
  const registers = countBits(demand.usable[bank]);
  const occupied = ints(demand.pointCount);
  for (let point = 0; point < occupied.length; point++) occupied[point] = registers - room[base + point];
  for (const { entries } of junctions) for (const block of entries) occupied[demand.firstPoint[block]] = registers;
  return occupied;
}

/** The same for each width above 1 that the bank has; undefined if it has none. */
export function occupiedForWidths({ ranges: { demand } }: SpillModel, bank: Bank): SpillProblem['occupiedFor'] {
  if (demand.widest[bank] === 1) return undefined;
  const base = demand.bankBase[bank];
  const levels = demand.wide.filter(({ units }) => units <= demand.widest[bank]);
  return Object.fromEntries(
    levels.map(({ units, occupied }) => [units, copyOfInts(occupied.subarray(base, base + demand.pointCount))]),
  );
}
