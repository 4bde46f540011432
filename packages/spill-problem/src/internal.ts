/** Shared by Spillway's solver packages, which pin each other's version. Not part of the public API. */
export { VariableList } from './columns.js';
export { meetsConditions } from './conditions.js';
export { checkList, checkObject, checkRegisters, isIndex, Roster, SIZE_LIMIT } from './format/checks.js';
export { refuse } from './format/problem-error.js';
export { quote, variableName } from './names.js';
export { spilledVariables } from './overload.js';
export { solveByParts } from './presolve/by-parts.js';
export { solutionOf } from './solution.js';
export { chainParents, commonAncestorFinder } from './tree.js';
