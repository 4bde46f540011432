import { UsageError } from '../errors.js';
import { findLlvm } from './find-llvm.js';
import { LEAVE_TO_LLVM } from './text/compile.js';
import { compileThroughText } from './text/text-route.js';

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
  await compileThroughText(clangArguments, { ...findLlvm(llvmFolder), allocate, leaveToLlvm });
}
