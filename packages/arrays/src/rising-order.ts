import { ints } from './memory.js';

/** Which half of a double holds the end of its mantissa. */
const LOW_WORD = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? 0 : 1;
const DIGIT_BITS = 8;
const DIGITS = 1 << DIGIT_BITS;
/** With fewer keys, the engine's own sort of numbers is faster than counting digits. */
const FEWEST_FOR_RADIX = 96;

/** One stable pass over pairs of a key and an index. Returns false, and moves nothing, if all have the same digit. */
function sortByDigit(from: Int32Array, to: Int32Array, count: number, shift: number): boolean {
  const start = ints(DIGITS + 1);
  for (let at = 0; at < count; at++) start[((from[2 * at + 1 - LOW_WORD] >>> shift) & (DIGITS - 1)) + 1]++;
  for (let digit = 1; digit <= DIGITS; digit++) {
    if (start[digit] === count) return false;
    start[digit] += start[digit - 1];
  }
  for (let at = 0; at < count; at++) {
    const key = from[2 * at + 1 - LOW_WORD];
    const place = 2 * start[(key >>> shift) & (DIGITS - 1)]++;
    to[place + 1 - LOW_WORD] = key;
    to[place + LOW_WORD] = from[2 * at + LOW_WORD];
  }
  return true;
}

/**
 * The indices of `count` finite keys that are not negative, by rising key, to six digits, and then by index. Each index
 * replaces the last digits of its key, and the first are sorted as an integer. Linear. Overwrites the keys.
 */
export function risingOrder(keys: Float64Array, count: number): Int32Array {
  let words: Int32Array = new Int32Array(keys.buffer, keys.byteOffset, 2 * count);
  for (let index = 0; index < count; index++) words[2 * index + LOW_WORD] = index;
  if (count < FEWEST_FOR_RADIX) keys.subarray(0, count).sort();
  else {
    let spare = ints(2 * count);
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (sortByDigit(words, spare, count, shift)) [words, spare] = [spare, words];
    }
  }
  const order = ints(count);
  for (let rank = 0; rank < count; rank++) order[rank] = words[2 * rank + LOW_WORD];
  return order;
}
