/** Shared by Spillway's own packages, which pin each other's version. Not part of the public API. */
export { countBits, lowestBit, masksOf, withoutLowest, type Mask, type MaskArray, type Masks } from './masks.js';
export { namesReservedRegister, operandMask, usablePlaces, usableRegisters } from './usable.js';
export { MAX_BANK_REGISTERS, registerLimit, unitSize, unitsOf } from './target.js';
export { registersOf, unitsFrom, wordsOf } from './register-sets.js';
export { acceptsAnyLocation, assignOperands, isFreeLateUse, preferredMemoryUse } from './operand-assignment.js';
export { flowGraph, type FlowGraph } from './flow/flow-graph.js';
export { Shortcuts } from './flow/shortcuts.js';
export { blockLabel, describeInstruction, describeOperand, ownerOf, placeName, valueLabel } from './names.js';
export { emptyBlock, fromDraft, mapOwned, toDraft } from './build/draft.js';
export type { Draft, DraftBlock, DraftInstruction, DraftOperand } from './build/draft.js';
export { editClass, emittedOperands, operandName, stackMapsByInstruction } from './readers.js';
export { InvalidFunction } from './validate/invalid.js';
export { homeCovers, slotCovers } from './memory-access.js';
export { selectOperands, withColumns } from './with-columns.js';
export { MAX_SHORT_FORMS } from './encoding.js';
