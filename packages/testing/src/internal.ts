/** Shared with Spillway's own fuzzer. Not part of the public API. */
export { Random } from './random.js';
