/** The direct route's spiller. Not part of the public API. */
export { liveEdgeLimit } from './demotion/demote.js';
export { releaseHottestFirst } from './hottest-first.js';
