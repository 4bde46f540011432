export { DisjointSets } from './disjoint-sets.js';
export { copyOfBytes, copyOfFloats, copyOfInts, firstAtLeast, groupByKey, IntList, type Groups } from './lists.js';
export { bytes, floats, ints, withTemporaries, Workspace } from './memory.js';
