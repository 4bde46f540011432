import type { MaskArray } from '@spillway/ir/internal';
import type { PreparedFunction } from '../prepare.js';
import type { Chunks } from './chunks.js';
import type { Stretches } from './stretches.js';

/**
 * For each chunk, the registers that no stretch is fixed to. Keeping to those, like code gets like registers whatever
 * calls surround it, so that the client can outline it.
 */
export function offFixedRegisters(
  { ranges }: PreparedFunction,
  { count, bank, bornIn, endsIn }: Stretches,
  chunks: Chunks,
): MaskArray {
  const { masks, usable } = ranges.demand;
  const unfixed = masks.copy(usable);
  for (let stretch = 0; stretch < count; stretch++) {
    if (bornIn[stretch]) unfixed[bank[stretch]] &= ~masks.bit(bornIn[stretch] - 1);
    if (endsIn[stretch]) unfixed[bank[stretch]] &= ~masks.bit(endsIn[stretch] - 1);
  }
  const preferred = masks.array(chunks.count);
  for (let stretch = 0; stretch < count; stretch++) preferred[chunks.chunkOf[stretch]] = unfixed[bank[stretch]];
  return preferred;
}
