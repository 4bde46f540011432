export { buildWithLlvm, compile, execute, finish, link, llcSelectArguments, type Program } from './build.js';
export { countExecuted, measure, type Counts, type Measurement } from './count.js';
export { machines, type Machine, type MachineName } from './machines.js';
export { DEBIAN_PACKAGES, llvmTool, missingTools, run, ToolFailure } from './tools.js';
