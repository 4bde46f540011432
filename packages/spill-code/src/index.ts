export { chooseSpills, spillProblems, type SpillChoice } from './choose-spills.js';
export { buildSpillModel, type ModelOptions, type Placement, type SpillModel } from './model.js';
export { placeEverywhere } from './place-everywhere.js';
export { placeAround, placeByAuction, type PricedPlacement, type Schedule } from './placement/auction.js';
export { boundPlacement } from './placement/lower-bound.js';
export { finishSpilling } from './residency.js';
