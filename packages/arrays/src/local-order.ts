/**
 * Taking the items of a large problem by priority jumps all over memory, and then cache misses take most of the time.
 * Yet only items that overlap can tell their order. So the positions are cut into windows, each with a queue of the
 * items that touch it, and the windows are emptied one after another. An item goes once it is first in all its queues,
 * and what is in its way goes before it. The outcome is that of the given order. Linear.
 */
import { ints, withTemporaries } from './memory.js';

const WINDOW_BITS = 10;
/** Fewer items than this stay in the cache anyway. */
const FEWEST_ITEMS = 1 << 14;

/** Item `i` has the spans `spanStart[i]` up to `spanStart[i + 1]`, in any order. */
export interface Spans {
  readonly spanStart: Int32Array;
  readonly spanFrom: Int32Array;
  readonly spanTo: Int32Array;
}

/** The first and the last position of each item, side by side. */
function hullsOf({ spanStart, spanFrom, spanTo }: Spans, itemCount: number): Int32Array {
  const hulls = ints(2 * itemCount);
  for (let item = 0; item < itemCount; item++) {
    let from = spanStart[item] < spanStart[item + 1] ? spanFrom[spanStart[item]] : 0;
    let to = 1;
    for (let span = spanStart[item]; span < spanStart[item + 1]; span++) {
      from = Math.min(from, spanFrom[span]);
      to = Math.max(to, spanTo[span]);
    }
    hulls[2 * item] = from;
    hulls[2 * item + 1] = to - 1;
  }
  return hulls;
}

/** Windows so wide that an item is in about two queues at most, on average. */
function windowBits(hulls: Int32Array, itemCount: number): number {
  let length = 0;
  for (let item = 0; item < itemCount; item++) length += hulls[2 * item + 1] - hulls[2 * item];
  return Math.max(WINDOW_BITS, 32 - Math.clz32(length / itemCount));
}

/** Rearranges `order`, which holds each item at most once. Two items that share a position keep their order. */
export function localizeOrder(order: Int32Array, spans: Spans, itemCount: number, positionCount: number): void {
  if (order.length >= FEWEST_ITEMS) withTemporaries(() => emptyWindows(order, spans, itemCount, positionCount));
}

function emptyWindows(order: Int32Array, spans: Spans, itemCount: number, positionCount: number): void {
  const hulls = hullsOf(spans, itemCount);
  const bits = windowBits(hulls, itemCount);
  const windowCount = (positionCount >> bits) + 1;
  const front = ints(windowCount + 1);
  for (let end = 0; end < 2 * itemCount; end++) hulls[end] >>= bits;
  for (let rank = 0; rank < order.length; rank++) {
    const item = order[rank];
    for (let window = hulls[2 * item]; window <= hulls[2 * item + 1]; window++) front[window]++;
  }
  for (let window = 1; window <= windowCount; window++) front[window] += front[window - 1];
  const queues = ints(front[windowCount]);
  const queueEnd = ints(windowCount);
  queueEnd.set(front.subarray(0, windowCount));
  for (let rank = order.length - 1; rank >= 0; rank--) {
    const item = order[rank];
    for (let window = hulls[2 * item]; window <= hulls[2 * item + 1]; window++) queues[--front[window]] = item;
  }

  // Pairs of an item and the first of its windows where it may not be at the front yet.
  const pending = ints(2 * itemCount);
  let done = 0;
  for (let home = 0; home < windowCount; home++) {
    while (front[home] < queueEnd[home]) {
      let item = queues[front[home]];
      let window = hulls[2 * item];
      for (let depth = 0; ;) {
        const last = hulls[2 * item + 1];
        while (window <= last && queues[front[window]] === item) window++;
        if (window <= last) {
          pending[depth++] = item;
          pending[depth++] = window;
          item = queues[front[window]];
          window = hulls[2 * item];
          continue;
        }
        order[done++] = item;
        for (window = hulls[2 * item]; window <= last; window++) front[window]++;
        if (depth === 0) break;
        window = pending[--depth];
        item = pending[--depth];
      }
    }
  }
}
