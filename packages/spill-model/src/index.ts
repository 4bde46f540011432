// The contract for a spiller.
export { checkPlacement } from './check-placement.js';
export { codeCost, scoreOf, type CodeCost } from './code-cost.js';
export { gapsOf, Room, sourcesOf, type GapInfo } from './gaps.js';
export type { Gap, Point, Segment } from './ids.js';
export { GapEnd } from './live-ranges.js';
export { buildSpillModel, type ModelOptions, type SpillModel } from './model.js';
export { makePlacement, type Placement } from './placement.js';
export { placementCost, reloadPrice, usePrice } from './prices.js';

// For passes that read the columns, which carry no promise.
export { clobberedBy, UseKind } from './demand.js';
export type { Junction } from './junctions.js';
export type { LiveRanges } from './live-ranges.js';
export { isDefinedByTerminator, SIZE_WEIGHT } from './model.js';
export { Saved } from './placement.js';
export { pressureOfGaps } from './pressure.js';
export { contentsOf, type PlacedFunction, type Residency } from './residency.js';
