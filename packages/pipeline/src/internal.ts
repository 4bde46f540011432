/** Shared by Spillway's own packages, which pin each other's version. Not part of the public API. */
export { need, valueName } from './state.js';
export { maxliveOf } from './demotion.js';
