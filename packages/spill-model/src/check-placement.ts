import { ints } from '@spillway/arrays';
import { InputError, NONE, type Bank, type Block } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { WideDemand } from './demand.js';
import type { Point } from './ids.js';
import type { Junction } from './junctions.js';
import type { SpillModel } from './model.js';
import type { Placement } from './placement.js';
import { pressureOfGaps } from './pressure.js';

function refuse({ fn }: SpillModel, block: Block, offset: number, cause: string): never {
  const place = `block ${fn.blockNames[block] ?? block}, ${offset === 0 ? 'on entry' : `instruction ${(offset - 1) >> 1}`}`;
  throw new InputError(`function ${fn.name}, ${place}: ${cause}; spill more before colouring`);
}

function refusePoint(
  model: SpillModel,
  bank: Bank,
  point: Point,
  needed: number,
  available: number,
  what = 'registers',
): never {
  const { firstPoint, endPoint, bankBase } = model.ranges.demand;
  const own = point - bankBase[bank];
  const block = model.flow.tree.preorder.find((each) => own < endPoint[each]) ?? 0;
  const cause = `${needed} ${what} of bank ${model.target.banks[bank].name} are needed and there are ${available}`;
  refuse(model, block, own - firstPoint[block], cause);
}

function checkWidth(model: SpillModel, kept: Uint8Array, level: WideDemand): void {
  const { bankBase, pointCount, usable } = model.ranges.demand;
  const { units, occupied } = level;
  const pressure = pressureOfGaps(model.ranges, kept, level);
  bankBase.forEach((base, bank) => {
    const registers = countBits(usable[bank]);
    for (let point = base; base !== NONE && point < base + pointCount; point++) {
      if (pressure[point] <= registers) continue;
      const [needed, available] = [pressure[point], registers].map((count) => (count - occupied[point]) / units);
      refusePoint(model, bank, point, needed, available, `free places of ${units} units`);
    }
  });
}

/** A web that crosses a junction in a register has it to itself, and leaves every exit in it. */
function checkJunction(model: SpillModel, { entries, room }: Junction, kept: Uint8Array): void {
  const { ranges, web } = model;
  const { gapStart, segmentValue, sourceStart, sourceSegment } = ranges;
  const crossing = Array.from(room, () => new Set<number>());
  for (const block of entries) {
    for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
      if (gapStart[segment] === gapStart[segment + 1] || !kept[gapStart[segment]]) continue;
      const value = segmentValue[segment];
      const bank = ranges.valueBank[value];
      const arrives = sourceSegment
        .subarray(sourceStart[segment], sourceStart[segment + 1])
        .every((source) => web[segmentValue[source]] === web[value]);
      if (arrives && crossing[bank].add(web[value]).size <= room[bank]) continue;
      refuse(
        model,
        block,
        0,
        `%${model.fn.valueNames[value] ?? value} cannot cross the unsplittable edges in a register`,
      );
    }
  }
}

/**
 * Proves that the kept gaps fit the room at every point, which is all that colouring needs, or throws an `InputError`
 * with the place. Returns the most units that each bank then holds. Linear.
 */
export function checkPlacement(model: SpillModel, { kept, saved }: Placement): Int32Array {
  const { ranges, room } = model;
  const { bankBase, pointCount, occupied } = ranges.demand;
  if (kept.length !== ranges.gapCount || saved.length !== ranges.segmentCount)
    throw new InputError(`function ${model.fn.name}: the placement is of another function's model`);
  const pressure = pressureOfGaps(ranges, kept);
  const peaks = ints(bankBase.length);
  for (let bank = 0; bank < bankBase.length; bank++) {
    let peak = 0;
    for (let point = bankBase[bank], end = point === NONE ? NONE : point + pointCount; point < end; point++) {
      const needed = pressure[point];
      const available = occupied[point] + room[point];
      if (needed > available) refusePoint(model, bank, point, needed, available);
      if (needed > peak) peak = needed;
    }
    peaks[bank] = peak;
  }
  for (const level of ranges.demand.wide) checkWidth(model, kept, level);
  for (const junction of ranges.junctions) checkJunction(model, junction, kept);
  return peaks;
}
