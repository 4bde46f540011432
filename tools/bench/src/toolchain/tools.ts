import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, delimiter, resolve } from 'node:path';

export const PICOLIBC = '/usr/lib/picolibc';

/** Each package, with commands or files that show it to be installed. */
export type Requirements = Readonly<Record<string, readonly string[]>>;

const TOOLCHAIN: Requirements = {
  'clang-22': ['clang-22'],
  'llvm-22': ['llc-22', 'llvm-nm-22', 'llvm-readobj-22'],
  'llvm-22-dev': ['/usr/lib/llvm-22/include/llvm/CodeGen/RegAllocRegistry.h'],
  'lld-22': ['ld.lld-22'],
  'g++-multilib': ['g++', '/usr/lib32/libc.a', '/usr/lib32/libstdc++.so.6'],
  'qemu-user': ['qemu-i386', 'qemu-x86_64', 'qemu-riscv32', 'qemu-riscv64', 'qemu-aarch64', 'qemu-arm'],
  'gcc-riscv64-unknown-elf': ['riscv64-unknown-elf-gcc'],
  'picolibc-riscv64-unknown-elf': [`${PICOLIBC}/riscv64-unknown-elf`],
  'gcc-arm-none-eabi': ['arm-none-eabi-gcc'],
  'picolibc-arm-none-eabi': [`${PICOLIBC}/arm-none-eabi`],
  'libstdc++-12-dev-arm64-cross': ['/usr/aarch64-linux-gnu/include/c++'],
  'libstdc++-12-dev-riscv64-cross': ['/usr/riscv64-linux-gnu/include/c++'],
};

export const DEBIAN_PACKAGES = Object.keys(TOOLCHAIN).join(' ');

export function llvmTool(
  name: 'clang' | 'llc' | 'ld.lld' | 'llvm-link' | 'llvm-nm' | 'llvm-objdump' | 'llvm-readobj' | 'llvm-stress',
): string {
  return `${name}-22`;
}

/** The packages that this machine lacks. */
export function missingTools(requirements = TOOLCHAIN): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const isPresent = (sign: string): boolean => folders.some((folder) => existsSync(resolve(folder, sign)));
  return Object.keys(requirements).filter((name) => !requirements[name].every(isPresent));
}

export class ToolFailure extends Error {
  override readonly name: string = 'ToolFailure';

  constructor(
    message: string,
    readonly timedOut: boolean,
  ) {
    super(message);
  }
}

/** Runs a command without a shell and returns its standard output. */
export function run(command: string, args: readonly string[], seconds = 1800): Promise<string> {
  return new Promise((fulfil, reject) => {
    const options = { timeout: seconds * 1000, killSignal: 'SIGKILL', maxBuffer: 1 << 29 } as const;
    execFile(command, args, options, (error, stdout, stderr) => {
      if (!error) return fulfil(stdout);
      const cause = error.killed ? `ran for over ${seconds} s` : `failed (${error.code ?? error.signal})`;
      reject(new ToolFailure(`${basename(command)} ${cause}: ${stderr.trim().slice(0, 1000)}`, error.killed === true));
    });
  });
}
