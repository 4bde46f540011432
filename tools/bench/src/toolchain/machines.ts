import { PICOLIBC } from './tools.js';

export interface Machine {
  readonly family: 'x86' | 'riscv';
  /** The instruction set and ABI, as gcc spells them. */
  readonly abiFlags: readonly string[];
  readonly clangFlags: readonly string[];
  readonly llcFlags: readonly string[];
  /** The pass of llc after which allocated MIR comes back in. */
  readonly rewriter: string;
  readonly emulator: string;
}

function riscv(arch: string, abi: string): Machine {
  const abiFlags = [`-march=${arch}`, `-mabi=${abi}`];
  const features = [...arch.slice('rv32'.length)].map((extension) => `+${extension}`);
  return {
    family: 'riscv',
    abiFlags,
    clangFlags: ['--target=riscv32-unknown-elf', ...abiFlags, '-isystem', `${PICOLIBC}/include`],
    // llc checks a hard-float ABI against its own features before it reads those of any function.
    llcFlags: /[fd]$/.test(abi) ? [`-mattr=${features.join(',')}`] : [],
    rewriter: 'virtregrewriter,1',
    emulator: 'qemu-riscv32',
  };
}

function x86(width: string, emulator: string, ...flags: string[]): Machine {
  const clangFlags = [width, ...flags, '-fno-pic'];
  return { family: 'x86', abiFlags: [width], clangFlags, llcFlags: [], rewriter: 'virtregrewriter', emulator };
}

export const machines = {
  rv32e: riscv('rv32em', 'ilp32e'),
  rv32i: riscv('rv32im', 'ilp32'),
  i386: x86('-m32', 'qemu-i386', '-msse2', '-mfpmath=sse'),
  'x86-64': x86('-m64', 'qemu-x86_64'),
  rv32emc: riscv('rv32emc', 'ilp32e'),
  rv32imac: riscv('rv32imac', 'ilp32'),
  ilp32f: riscv('rv32imafc', 'ilp32f'),
  ilp32d: riscv('rv32imafdc', 'ilp32d'),
} satisfies Record<string, Machine>;

export type MachineName = keyof typeof machines;
