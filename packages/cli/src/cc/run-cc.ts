import { COMMAND_FILE } from '../command-file.js';
import { UsageError } from '../errors.js';
import { compile, LEAVE_TO_LLVM, leaveOrRefuse } from './compile.js';
import { findLlvm } from './find-llvm.js';
import { machineCodeAction, planJobs } from './plan.js';
import { Session } from './session.js';

const OWN_PREFIX = '--spillway-';
const ALLOCATE_OPTION = /^--spillway-((?:preset|spiller|effort|seconds|jobs|target)=.+)$/s;
const LLVM_OPTION = '--spillway-llvm=';

interface Arguments {
  readonly clang: string[];
  readonly allocate: string[];
  llvmFolder: string | undefined;
  leaveToLlvm: boolean;
}

function sortArguments(args: readonly string[]): Arguments {
  const sorted: Arguments = { clang: [], allocate: [], llvmFolder: process.env.SPILLWAY_LLVM, leaveToLlvm: false };
  for (const argument of args) {
    if (!argument.startsWith(OWN_PREFIX)) sorted.clang.push(argument);
    else if (argument === LEAVE_TO_LLVM) sorted.leaveToLlvm = true;
    else if (argument.startsWith(LLVM_OPTION)) sorted.llvmFolder = argument.slice(LLVM_OPTION.length);
    else if (ALLOCATE_OPTION.test(argument)) sorted.allocate.push(argument.replace(ALLOCATE_OPTION, '--$1'));
    else throw new UsageError(`unknown option ${argument}; see spillway cc --help`);
  }
  return sorted;
}

/** Does what clang would do with these arguments. */
export async function runCc(args: readonly string[]): Promise<void> {
  const { clang: clangArguments, allocate, llvmFolder, leaveToLlvm } = sortArguments(args);
  const { clang, llc } = findLlvm(llvmFolder);
  const verbose = clangArguments.includes('-v');
  const session = new Session(verbose);
  try {
    const plan = clangArguments.includes('-###') ? undefined : planJobs(clang, clangArguments, session.scratch);
    if (plan?.jobs.some((job) => job[1] === '-cc1' && job.some((word) => word.startsWith('-flto=')))) {
      leaveOrRefuse(leaveToLlvm, 'with -flto the linker generates the code', 'Drop -flto');
    }
    if (!plan?.jobs.some(machineCodeAction)) return await session.run([clang, ...clangArguments]);
    for (const remark of plan.remarks) if (verbose || /\b(warning|note): /.test(remark)) console.error(remark);
    // A process of its own keeps this one free to clean up at once after Ctrl-C.
    const settings = { llc, leaveToLlvm, allocate: [process.execPath, COMMAND_FILE, 'allocate', ...allocate] };
    for (const job of plan.jobs) await (machineCodeAction(job) ? compile(job, session, settings) : session.run(job));
  } finally {
    session.close();
  }
}
