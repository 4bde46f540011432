export { buildSpillModel, type ModelOptions, type Placement, type SpillModel } from '@spillway/spill-model';
export { chooseSpills, spillProblems, type ChooseOptions, type SpillChoice } from './choose-spills.js';
export { demoteValues, type Demotion } from './demotion/demote.js';
export { restoreAllocation } from './demotion/restore.js';
export { finishSpilling } from './finish.js';
export { placeEverywhere } from './place-everywhere.js';
export { placeAround, placeByAuction, type PricedPlacement, type Schedule } from './placement/auction.js';
export { buildCutGraph, type CutGraph } from './placement/cut-graph.js';
export { boundPlacement } from './placement/lower-bound.js';
