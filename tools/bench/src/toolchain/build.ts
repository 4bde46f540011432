import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Machine } from './machines.js';
import { RISCV_RUNTIME } from './riscv-runtime.js';
import { llvmTool, PICOLIBC, run } from './tools.js';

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
  const defaults = '-O2 -w -DNDEBUG -ffp-contract=off -idirafter /usr/include -idirafter /usr/share'.split(' ');
  await mkdir(folder, { recursive: true });
  const flags = [...machine.clangFlags, ...defaults, ...cflags];
  await run(llvmTool('clang'), [...flags, '-S', '-emit-llvm', source, '-o', program.ir]);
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

interface RiscvSupport {
  readonly runtimeObject: Uint8Array;
  readonly libraries: readonly string[];
}

const riscvSupport = new Map<Machine, Promise<RiscvSupport>>();

async function findRiscvSupport(machine: Machine, runtime: string): Promise<RiscvSupport> {
  const askGcc = async (question: string): Promise<string> =>
    (await run('riscv64-unknown-elf-gcc', [...machine.abiFlags, question])).trim();
  const libc = join(PICOLIBC, 'lib', await askGcc('-print-multi-directory'), 'libc.a');
  await writeFile(`${runtime}.c`, RISCV_RUNTIME);
  await run(llvmTool('clang'), [...machine.clangFlags, '-O1', '-w', '-c', `${runtime}.c`, '-o', `${runtime}.o`]);
  return { runtimeObject: await readFile(`${runtime}.o`), libraries: [libc, await askGcc('-print-libgcc-file-name')] };
}

/** Links a static executable beside the object file. */
export async function link(machine: Machine, object: string): Promise<string> {
  const executable = object.replace(/(\.o)?$/, '.elf');
  if (machine.family === 'x86') {
    await run('gcc', [...machine.abiFlags, '-static', '-no-pie', object, '-lm', '-o', executable]);
    return executable;
  }
  const runtime = `${executable}.runtime`;
  if (!riscvSupport.has(machine)) riscvSupport.set(machine, findRiscvSupport(machine, runtime));
  const { runtimeObject, libraries } = await riscvSupport.get(machine)!;
  await writeFile(`${runtime}.o`, runtimeObject);
  await run(llvmTool('ld.lld'), [object, `${runtime}.o`, ...libraries, '-o', executable]);
  return executable;
}

/** What the program prints under qemu-user. It must exit with 0 in time. */
export function execute(machine: Machine, executable: string, seconds = 60): Promise<string> {
  return run(machine.emulator, [executable], seconds);
}
