import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { BARE_METAL_RUNTIME } from './bare-metal-runtime.js';
import type { Language } from './clang.js';
import type { Machine } from './machines.js';
import { llvmTool, PICOLIBC, run } from './tools.js';

interface Support {
  readonly runtimeObject: Uint8Array;
  readonly libraries: readonly string[];
}

const supports = new Map<Machine, Promise<Support>>();

async function findSupport({ bareMetal, clangFlags }: Machine, runtime: string): Promise<Support> {
  const { triple, gccFlags } = bareMetal!;
  const askGcc = async (question: string): Promise<string> =>
    (await run(`${triple}-gcc`, [...gccFlags, question])).trim();
  const libc = join(PICOLIBC, triple, 'lib', await askGcc('-print-multi-directory'), 'libc.a');
  await writeFile(`${runtime}.c`, BARE_METAL_RUNTIME);
  await run(llvmTool('clang'), [...clangFlags, '-O1', '-w', '-c', `${runtime}.c`, '-o', `${runtime}.o`]);
  return { runtimeObject: await readFile(`${runtime}.o`), libraries: [libc, await askGcc('-print-libgcc-file-name')] };
}

/** Links a static executable beside the object file. */
export async function link(machine: Machine, object: string, language: Language = 'c'): Promise<string> {
  const executable = object.replace(/(\.o)?$/, '.elf');
  if (!machine.bareMetal) {
    const mode = language === 'c++' ? ['--driver-mode=g++'] : [];
    const flags = [...mode, ...machine.clangFlags, '-w', '-static', '-fuse-ld=lld'];
    await run(llvmTool('clang'), [...flags, object, '-lm', '-o', executable]);
    return executable;
  }
  if (language === 'c++') throw new Error(`${object}: a bare-metal machine has no C++ library`);
  const runtime = `${executable}.runtime`;
  if (!supports.has(machine)) supports.set(machine, findSupport(machine, runtime));
  const { runtimeObject, libraries } = await supports.get(machine)!;
  await writeFile(`${runtime}.o`, runtimeObject);
  await run(llvmTool('ld.lld'), [object, `${runtime}.o`, ...libraries, '-o', executable]);
  return executable;
}

/** What the program prints under qemu-user. It must exit with 0 in time. */
export function execute(machine: Machine, executable: string, seconds = 60): Promise<string> {
  return run(machine.emulator, [...machine.emulatorFlags, executable], seconds);
}
