export { chooseSpills, crowdedBanks, droppedGaps, type SpillChoice } from './choose-spills.js';
export { keepEverything, spillEverywhere } from './everywhere/spill-everywhere.js';
export { valueProblem } from './everywhere/value-problem.js';
export { buildSpillModel, type ModelOptions, type Placement, type SpillModel } from './model.js';
export { placeAround, placeByAuction, type PricedPlacement, type Schedule } from './placement/auction.js';
export { residencyOf } from './residency.js';
