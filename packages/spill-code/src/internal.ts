/** Shared by Spillway's own packages, which pin each other's version. Not part of the public API. */
export { demoteSprawlingValues, type Demotion } from './demotion/demote.js';
export { restoreAllocation } from './demotion/restore.js';
