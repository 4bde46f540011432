// Builds in one step, as a user's do.
import type { Machine } from './machines.js';
import { llvmTool, run } from './tools.js';

export type Language = 'c' | 'c++';

const DEFAULT_FLAGS = '-O2 -w -DNDEBUG -ffp-contract=off -idirafter /usr/include -idirafter /usr/share'.split(' ');

export function languageOf(source: string): Language {
  return source.endsWith('.cpp') ? 'c++' : 'c';
}

/** The flags for compiling at -O2, or as `cflags` say. */
export function compileFlags(machine: Machine, cflags: readonly string[] = []): string[] {
  return [...machine.clangFlags, ...DEFAULT_FLAGS, ...cflags];
}

/** Compiles with LLVM's own allocator, and returns `object`. */
export async function buildWithClang(
  machine: Machine,
  source: string,
  object: string,
  cflags: readonly string[] = [],
): Promise<string> {
  await run(llvmTool('clang'), [...compileFlags(machine, cflags), '-c', source, '-o', object]);
  return object;
}

/** The same through `spillway cc` or `spillway c++`. `spillway` is the bundled command's file. */
export async function buildWithSpillway(
  spillway: string,
  machine: Machine,
  source: string,
  object: string,
  cflags: readonly string[] = [],
): Promise<string> {
  const command = languageOf(source) === 'c' ? 'cc' : 'c++';
  await run(process.execPath, [spillway, command, ...compileFlags(machine, cflags), '-c', source, '-o', object]);
  return object;
}
