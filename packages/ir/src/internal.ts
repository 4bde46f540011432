/** Shared by Spillway's own packages, which pin each other's version. Not part of the public API. */
export { edgeSite, endSite, siteCount } from './allocation.js';
export { bytes, copyOfInts, floats, groupByKey, IntList, ints, type Groups } from './arrays.js';
export { countBits, lowestBit, operandMask, usableRegisters } from './masks.js';
export { acceptsAnyLocation, assignOperands, preferredMemoryUse } from './operand-assignment.js';
export { firstAtLeast, flowGraph, type FlowGraph } from './flow/flow-graph.js';
export { Shortcuts } from './flow/shortcuts.js';
export { blockLabel, describeInstruction, describeOperand, ownerOf, valueLabel } from './names.js';
