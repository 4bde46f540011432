import type { Mask, Masks } from '@spillway/ir/internal';
import type { LiveRanges } from '@spillway/spill-model';

/**
 * The places of `units` among the free units that spoil the fewest wider ones: those whose enclosing place is broken
 * already, at the least width at which there are any.
 */
export function snuggestPlaces(masks: Masks, free: Mask, units: number, widest: number): Mask {
  const places = masks.placesIn(free, units);
  for (let wider = 2 * units; wider <= widest; wider *= 2) {
    const leftovers = places & ~masks.unitsIn(masks.placesIn(free, wider), wider);
    if (leftovers) return leftovers;
  }
  return places;
}

/** The most units that any operand of the function takes. */
export function widestOf({ demand: { wide } }: LiveRanges): number {
  return wide.length > 0 ? wide[wide.length - 1].units : 1;
}
