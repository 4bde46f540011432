/** The direct route's part of the contract, and the short forms. Not part of the public API. */
export { frameRegionAround } from './frame-region.js';
export { buildOutline, lostAt } from './outline/build-outline.js';
export { findConstraints, inputOf, type Constraints } from './outline/constraints.js';
export { Mark, NEVER, type Outline, type Releases } from './outline/outline.js';
export { stepCost } from './recipes.js';
export { bytesSaved, formsOfTransfers } from './short-forms.js';
