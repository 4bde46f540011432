export { DisjointSets } from './disjoint-sets.js';
export {
  bucketsOf,
  type Buckets,
  copyOfBytes,
  copyOfFloats,
  copyOfInts,
  firstAtLeast,
  groupByKey,
  IntList,
  type Groups,
} from './lists.js';
export { bytes, floats, ints, withTemporaries, Workspace } from './memory.js';
export { localizeOrder, type Spans } from './local-order.js';
export { MinHeap } from './min-heap.js';
export { risingOrder } from './rising-order.js';
