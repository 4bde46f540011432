import { InputError } from '@spillway/ir';
import { tmpdir } from 'node:os';
import { basename } from 'node:path';
import { LLVM_VERSION, majorVersion } from './find-llvm.js';
import { planJobs, valuesOf } from './plan.js';
import type { Tool } from './plugin-flags.js';

const STOPS_EARLY = new Set(['-c', '-S', '-E', '-M', '-MM', '-fsyntax-only']);
/** The word after one of these is meant for another tool. */
const FORWARDS = /^-X|^-mllvm$/;

/**
 * The kind of linker that clang would run, if it can generate code. lld does so for any bitcode that it is given, with or without
 * -flto; the GNU linkers only through LLVM's plugin for them.
 */
export function generatingLinker(clang: string, args: readonly string[]): Tool | undefined {
  if (args.some((word, index) => STOPS_EARLY.has(word) && !FORWARDS.test(args[index - 1] ?? ''))) return undefined;
  const jobs = planJobs(clang, args, tmpdir())?.jobs ?? [];
  if (jobs.some((job) => valuesOf(job, '-plugin').some((file) => basename(file).startsWith('LLVMgold'))))
    return 'link-gnu';
  const linker = jobs.find(([program]) => /^(ld\.)?lld(-\d+)?$/.test(basename(program)));
  if (!linker) return undefined;
  const version = majorVersion(linker[0]);
  if (version === LLVM_VERSION) return 'link';
  if (!linker.some((word) => word.startsWith('-plugin-opt='))) return undefined;
  throw new InputError(`-flto needs lld of LLVM ${LLVM_VERSION}, but ${linker[0]} is version ${version}`);
}
