export { cached } from '../cache.js';
export { buildWithClang, buildWithSpillway, compileFlags, languageOf, type Language } from './clang.js';
export { FIGURES, measure, type Counts, type Figure, type Measurement } from './count.js';
export { execute, link } from './link.js';
export { benchmarkedMachines, machines, mirTextMachines, type Machine, type MachineName } from './machines.js';
export { buildWithLlvm, compile, finish, llcSelectArguments, type Program } from './mir-text.js';
export { DEBIAN_PACKAGES, llvmTool, missingTools, run, ToolFailure } from './tools.js';
