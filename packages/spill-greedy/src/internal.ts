/** Shared by Spillway's solver packages, which pin each other's version. Not part of the public API. */
export { tryToKeep, undoNeedlessSpills } from './keep-in-order.js';
export { roomLeft } from './room-left.js';
