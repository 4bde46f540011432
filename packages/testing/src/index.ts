export { checkConformance, ConformanceError } from './conformance.js';
export type { Allocator, ConformanceOptions, ConformanceReport } from './conformance.js';
export { interpret, type InterpretOptions } from './interpreter.js';
export { randomFunction, type RandomFunctionOptions } from './random-function.js';
export { randomTarget, type RandomTargetOptions } from './random-target.js';
export { shrink } from './shrink.js';
