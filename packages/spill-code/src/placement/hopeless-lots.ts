import { bytes, ints } from '@spillway/arrays';
import type { CutGraph } from './cut-graph.js';
import type { TightPoints } from './tight-points.js';

const WINDOW_BITS = 6;

/**
 * With thousands of values live across a long block, pricing each at each point would take quadratic time. Only a
 * bank's worth of them can be kept, so where long lots pile up, all but the shortest are marked as hopeless.
 */
export function findHopelessLots({ lotFrom, lotTo }: CutGraph, tight: TightPoints, largestBank: number): Uint8Array {
  const mostLong = 2 * largestBank;
  const hopeless = bytes(lotFrom.length);
  const length = (lot: number): number => lotTo[lot] - lotFrom[lot];
  const long: number[] = [];
  for (let lot = 0; lot < hopeless.length; lot++) if (length(lot) >= 2 << WINDOW_BITS) long.push(lot);
  if (long.length <= mostLong) return hopeless;
  const piled = ints((tight.count >> WINDOW_BITS) + 1);
  for (const lot of long.sort((a, b) => length(a) - length(b))) {
    const from = (lotFrom[lot] >> WINDOW_BITS) + 1;
    const to = lotTo[lot] >> WINDOW_BITS;
    for (let window = from; window < to && !hopeless[lot]; window++) if (piled[window] === mostLong) hopeless[lot] = 1;
    for (let window = from; window < to && !hopeless[lot]; window++) piled[window]++;
  }
  return hopeless;
}
