import type { Mask, Masks } from '@spillway/ir/internal';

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
