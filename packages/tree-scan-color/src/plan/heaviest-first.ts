import { ints } from '@spillway/arrays';

const RUN = 16;

function insertionSort(items: Int32Array, from: number, to: number, weight: Float64Array): void {
  for (let next = from + 1; next < to; next++) {
    const item = items[next];
    let at = next;
    for (; at > from && weight[items[at - 1]] < weight[item]; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

function merge(
  items: Int32Array,
  from: number,
  middle: number,
  to: number,
  weight: Float64Array,
  spare: Int32Array,
): void {
  if (weight[items[middle - 1]] >= weight[items[middle]]) return;
  const count = middle - from;
  for (let at = 0; at < count; at++) spare[at] = items[from + at];
  for (let left = 0, right = middle, at = from; left < count; at++) {
    items[at] = right < to && weight[items[right]] > weight[spare[left]] ? items[right++] : spare[left++];
  }
}

/** A stable merge sort of part of `items`. The engine's own calls back for each comparison, and takes several times as long. */
export function sortHeaviestFirst(items: Int32Array, from: number, to: number, weight: Float64Array): void {
  for (let start = from; start < to; start += RUN) insertionSort(items, start, Math.min(start + RUN, to), weight);
  if (to - from <= RUN) return;
  const spare = ints(to - from);
  for (let width = RUN; width < to - from; width *= 2) {
    for (let start = from; start + width < to; start += 2 * width) {
      merge(items, start, start + width, Math.min(start + 2 * width, to), weight, spare);
    }
  }
}
