import { llvmTool, run } from '@spillway/bench/toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { allocateMir } from './support.js';

export const X86_64 = { triple: 'x86_64-linux-gnu', emulator: ['qemu-x86_64'] };
export const I386 = { triple: 'i686-linux-gnu', emulator: ['qemu-i386'] };
export const RV64 = { triple: 'riscv64-linux-gnu', emulator: ['qemu-riscv64'], rewriter: 'virtregrewriter,1' };
export const AARCH64 = { triple: 'aarch64-linux-gnu', emulator: ['qemu-aarch64'] };

const words = (flags) => flags.split(' ').filter(Boolean);

/** The steps from a C, C++ or IR file to a running program, for Linux on `system`. */
export function routeFor(system, folder) {
  const path = (name) => join(folder, name);
  const clang = (...args) => run(llvmTool('clang'), [`--target=${system.triple}`, '-O2', '-w', '-fno-pic', ...args]);
  const llc = (...args) => run(llvmTool('llc'), ['-O2', ...args]);

  async function execute(object) {
    await clang('-static', '-fuse-ld=lld', object, '-lm', '-o', path('program'));
    const [command, ...args] = [...system.emulator, path('program')];
    return run(command, args, 60);
  }

  async function finish(allocated, ...args) {
    writeFileSync(path('allocated.mir'), allocated);
    const resume = [`-start-after=${system.rewriter ?? 'virtregrewriter'}`, '-verify-machineinstrs'];
    return llc(path('allocated.mir'), ...resume, ...args);
  }

  return {
    write(name, text) {
      writeFileSync(path(name), text);
      return path(name);
    },
    async mirOf(source, flags = '', llcFlags = '-no-x86-call-frame-opt') {
      await clang(...words(flags), '-S', '-emit-llvm', source, '-o', path('module.ll'));
      await llc(...words(llcFlags), path('module.ll'), '-stop-after=machine-scheduler', '-o', path('input.mir'));
      return readFileSync(path('input.mir'), 'utf8');
    },
    assemblyOf: (mir) => finish(allocateMir(mir), '-o', '-'),
    async outputOf(mir, preset = 'balanced') {
      await finish(allocateMir(mir, preset), '-filetype=obj', '-o', path('ours.o'));
      return execute(path('ours.o'));
    },
    /** What the module of the latest `mirOf` prints with LLVM's own allocator. */
    async expectedOutput() {
      await llc(path('module.ll'), '-filetype=obj', '-o', path('greedy.o'));
      return execute(path('greedy.o'));
    },
  };
}
