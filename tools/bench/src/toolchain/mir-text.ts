// The steps of a build through MIR text.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { compileFlags } from './clang.js';
import type { Machine } from './machines.js';
import { llvmTool, run } from './tools.js';

/** A C file compiled up to the register allocator. */
export interface Program {
  readonly machine: Machine;
  readonly folder: string;
  readonly ir: string;
  readonly mir: string;
}

export function programIn(folder: string, machine: Machine): Program {
  return { machine, folder, ir: join(folder, 'program.ll'), mir: join(folder, 'input.mir') };
}

/** How llc takes the program from IR, whichever allocator follows. */
export function llcSelectArguments({ machine, ir }: Program): string[] {
  // MIR text does not record that a function pushes its call arguments, so llc must not choose to.
  return ['-O2', '-no-x86-call-frame-opt', ...machine.llcFlags, ir];
}

/** Takes the program's IR up to the register allocator. */
export async function makeMir(program: Program): Promise<void> {
  await run(llvmTool('llc'), [...llcSelectArguments(program), '-stop-after=machine-scheduler', '-o', program.mir]);
}

/** Compiles at -O2, or as `cflags` say, and cuts just before register allocation. The files go into `folder`. */
export async function compile(
  source: string,
  machine: Machine,
  folder: string,
  cflags: readonly string[] = [],
): Promise<Program> {
  const program = programIn(folder, machine);
  await mkdir(folder, { recursive: true });
  await run(llvmTool('clang'), [...compileFlags(machine, cflags), '-S', '-emit-llvm', source, '-o', program.ir]);
  await makeMir(program);
  return program;
}

/** The object file that one of LLVM's own allocators gives. */
export async function buildWithLlvm(program: Program, allocator: 'greedy' | 'basic' = 'greedy'): Promise<string> {
  const object = join(program.folder, `${allocator}.o`);
  const choice = allocator === 'greedy' ? [] : [`-regalloc=${allocator}`];
  await run(llvmTool('llc'), [...llcSelectArguments(program), ...choice, '-filetype=obj', '-o', object]);
  return object;
}

/** Takes allocated MIR through llc's verifier and its remaining passes to an object file beside it. */
export async function finish(machine: Machine, allocatedMir: string): Promise<string> {
  const object = allocatedMir.replace(/(\.mir)?$/, '.o');
  const resume = [`-start-after=${machine.rewriter}`, '-verify-machineinstrs', '-filetype=obj'];
  await run(llvmTool('llc'), ['-O2', ...machine.llcFlags, allocatedMir, ...resume, '-o', object]);
  return object;
}
