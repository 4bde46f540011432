import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';

export const PICOLIBC = '/usr/lib/picolibc/riscv64-unknown-elf';

export const DEBIAN_PACKAGES =
  'clang-22 llvm-22 lld-22 gcc-multilib gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf qemu-user';

export function llvmTool(name: 'clang' | 'llc' | 'ld.lld' | 'llvm-link' | 'llvm-nm' | 'llvm-objdump'): string {
  return `${name}-22`;
}

/** What the toolchain needs and this machine lacks. */
export function missingTools(): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const llvm = (['clang', 'llc', 'ld.lld', 'llvm-nm', 'llvm-objdump'] as const).map(llvmTool);
  const commands = [...llvm, 'gcc', 'riscv64-unknown-elf-gcc', 'qemu-i386', 'qemu-riscv32', 'qemu-x86_64'];
  const missing = commands.filter((command) => !folders.some((folder) => existsSync(join(folder, command))));
  return existsSync(PICOLIBC) ? missing : [...missing, 'picolibc'];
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
  return new Promise((resolve, reject) => {
    const options = { timeout: seconds * 1000, killSignal: 'SIGKILL', maxBuffer: 1 << 29 } as const;
    execFile(command, args, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const cause = error.killed ? `ran for over ${seconds} s` : `failed (${error.code ?? error.signal})`;
      reject(new ToolFailure(`${basename(command)} ${cause}: ${stderr.trim().slice(0, 1000)}`, error.killed === true));
    });
  });
}
