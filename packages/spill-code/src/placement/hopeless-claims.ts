import { bytes, ints } from '@spillway/ir/internal';
import type { CutGraph } from './cut-graph.js';
import type { TightPoints } from './tight-points.js';

const CHUNK_BITS = 6;
/** Twice the size of the largest bank. */
const MAX_LONG_CLAIMS = 64;

/**
 * With thousands of values live across a long block, pricing each at each point would take quadratic time. Only a
 * bank's worth of them can be kept, so where long claims pile up, all but the shortest are marked as hopeless.
 */
export function findHopelessClaims({ claimFrom, claimTo }: CutGraph, tight: TightPoints): Uint8Array {
  const hopeless = bytes(claimFrom.length);
  const length = (claim: number): number => claimTo[claim] - claimFrom[claim];
  const long: number[] = [];
  for (let claim = 0; claim < hopeless.length; claim++) if (length(claim) >= 2 << CHUNK_BITS) long.push(claim);
  if (long.length <= MAX_LONG_CLAIMS) return hopeless;
  const piled = ints((tight.count >> CHUNK_BITS) + 1);
  for (const claim of long.sort((a, b) => length(a) - length(b))) {
    const from = (claimFrom[claim] >> CHUNK_BITS) + 1;
    const to = claimTo[claim] >> CHUNK_BITS;
    for (let chunk = from; chunk < to && !hopeless[claim]; chunk++)
      if (piled[chunk] === MAX_LONG_CLAIMS) hopeless[claim] = 1;
    for (let chunk = from; chunk < to && !hopeless[claim]; chunk++) piled[chunk]++;
  }
  return hopeless;
}
