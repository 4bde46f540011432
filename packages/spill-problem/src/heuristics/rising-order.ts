import { intScratch } from '../scratch.js';

/** Which half of a double holds the end of its mantissa. */
const LOW_WORD = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? 0 : 1;

const work = { order: intScratch() };

/**
 * The indices of `count` finite keys that are not negative, by rising key, to six digits. Each index replaces the last
 * digits of its key, so that the engine's own sort of numbers does the work, several times faster than one that calls
 * back to compare. Overwrites the keys, and borrows the result.
 */
export function risingOrder(keys: Float64Array, count: number): Int32Array {
  const words = new Int32Array(keys.buffer, keys.byteOffset, 2 * count);
  for (let index = 0; index < count; index++) words[2 * index + LOW_WORD] = index;
  keys.subarray(0, count).sort();
  const order = work.order.take(count);
  for (let rank = 0; rank < count; rank++) order[rank] = words[2 * rank + LOW_WORD];
  return order;
}
