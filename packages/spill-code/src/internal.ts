/** The direct route's spiller. Not part of the public API. */
export { releaseHottestFirst } from './hottest-first.js';
