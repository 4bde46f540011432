export { readMirFunction, type MirFunction, type MirFunctionText } from './function.js';
export { readMir, type MirModule, type ReadMirOptions } from './module.js';
export { readPluginFunction, type PluginFunction } from './binary/function.js';
export type { PluginSource, Remark } from './binary/source.js';
export type { DebugLocation, DebugVariable, SourceMap } from './source-map.js';
export type { TargetChoice } from './binary/choose-target.js';
