/** Shared by Spillway's own packages, which pin each other's version. Not part of the public API. */
export { edgeSite, endSite, siteCount } from './allocation.js';
export { bytes, copyOfInts, floats, groupByKey, IntList, ints, type Groups } from './arrays.js';
export { countBits, lowestBit, operandMask, usableRegisters } from './masks.js';
export { acceptsAnyLocation, assignOperands, preferredMemoryUse } from './operand-assignment.js';
