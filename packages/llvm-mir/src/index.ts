export { readMirFunction, type MirFunction, type MirFunctionText } from './function.js';
export { readMir, type MirModule, type ReadMirOptions } from './module.js';
