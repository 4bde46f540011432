export { readMirFunction, type MirFunction, type MirFunctionText } from './function.js';
export { readMir, type MirModule, type ReadMirOptions } from './module.js';
export { readPluginFunction, type PluginFunction } from './binary/function.js';
export type { TargetChoice } from './binary/choose-target.js';
