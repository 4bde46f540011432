/** Shared by Spillway's own packages, which pin each other's version. Not part of the public API. */
export { incomingCount, isCritical, isSealed, placesOfEdges, SIZE_WEIGHT } from './control-flow.js';
export { endPoint, UseKind, usePoint, type Demand } from './demand.js';
export { computeLiveFlags } from './live-flags.js';
export { buildLiveRanges, GapEnd, type LiveRanges } from './live-ranges.js';
export { Saved, type Residency } from './residency.js';
export { maxliveOf, peakPressure, pressureOfGaps } from './range-pressure.js';
export { findWebs } from './webs.js';
export { hasNoPlace, type Bundle } from './bundles.js';
export { withOwnUses } from './own-uses.js';
export { findSprawlingValues } from './sprawl.js';
