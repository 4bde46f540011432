import { PICOLIBC } from './tools.js';

export interface Machine {
  readonly family: 'x86' | 'riscv' | 'aarch64' | 'arm';
  readonly clangFlags: readonly string[];
  readonly llcFlags: readonly string[];
  /** The pass of llc after which allocated MIR comes back in. */
  readonly rewriter: string;
  readonly emulator: string;
  readonly emulatorFlags: readonly string[];
  /** The gcc whose libraries a program without an operating system takes. The other machines run Linux, and C++. */
  readonly bareMetal?: { readonly triple: string; readonly gccFlags: readonly string[] };
}

const EVERY_EXTENSION = ['-cpu', 'max'];

function bareMetal(
  triple: string,
  clangFlags: string[],
  gccFlags: string[],
): Pick<Machine, 'clangFlags' | 'bareMetal'> {
  return { clangFlags: [...clangFlags, '-isystem', `${PICOLIBC}/${triple}/include`], bareMetal: { triple, gccFlags } };
}

function rv32(arch: string, abi: string, libraryArch = arch): Machine {
  const features = [...arch.slice('rv32'.length)].map((extension) => `+${extension}`);
  return {
    family: 'riscv',
    ...bareMetal(
      'riscv64-unknown-elf',
      ['--target=riscv32-unknown-elf', `-march=${arch}`, `-mabi=${abi}`],
      [`-march=${libraryArch}`, `-mabi=${abi}`],
    ),
    // llc checks a hard-float ABI against its own features before it reads those of any function.
    llcFlags: /[fd]$/.test(abi) ? [`-mattr=${features.join(',')}`] : [],
    rewriter: 'virtregrewriter,1',
    emulator: 'qemu-riscv32',
    emulatorFlags: [],
  };
}

function cortex(...flags: string[]): Machine {
  return {
    family: 'arm',
    ...bareMetal('arm-none-eabi', ['--target=arm-none-eabi', ...flags], ['-mthumb', ...flags]),
    llcFlags: [],
    rewriter: 'virtregrewriter',
    emulator: 'qemu-arm',
    emulatorFlags: EVERY_EXTENSION,
  };
}

function linux(family: Machine['family'], emulator: string, ...flags: string[]): Machine {
  return {
    family,
    clangFlags: [...flags, '-fno-pic'],
    llcFlags: family === 'riscv' ? ['-mattr=+m,+a,+f,+d,+c'] : [],
    rewriter: family === 'riscv' ? 'virtregrewriter,1' : 'virtregrewriter',
    emulator,
    emulatorFlags: family === 'x86' ? EVERY_EXTENSION : [],
  };
}

const benchmarked = {
  rv32e: rv32('rv32em', 'ilp32e'),
  rv32i: rv32('rv32im', 'ilp32'),
  rv32emc: rv32('rv32emc', 'ilp32e', 'rv32em'),
  rv32imc: rv32('rv32imc', 'ilp32', 'rv32im'),
  i386: linux('x86', 'qemu-i386', '-m32', '-msse2', '-mfpmath=sse'),
  'x86-64': linux('x86', 'qemu-x86_64', '-m64'),
  rv64: linux('riscv', 'qemu-riscv64', '--target=riscv64-linux-gnu', '-march=rv64gc'),
  aarch64: linux('aarch64', 'qemu-aarch64', '--target=aarch64-linux-gnu'),
  'cortex-m0': cortex('-mcpu=cortex-m0', '-mfloat-abi=soft'),
  'cortex-m4': cortex('-mcpu=cortex-m4', '-mfloat-abi=hard', '-mfpu=fpv4-sp-d16'),
};

export const machines = {
  ...benchmarked,
  rv32imac: rv32('rv32imac', 'ilp32'),
  ilp32f: rv32('rv32imafc', 'ilp32f'),
  ilp32d: rv32('rv32imafdc', 'ilp32d'),
} satisfies Record<string, Machine>;

export type MachineName = keyof typeof machines;

/** The ten that the figures are given for. */
export const benchmarkedMachines = Object.keys(benchmarked) as readonly MachineName[];

/** Those whose MIR text Spillway reads. */
export const mirTextMachines = (Object.keys(machines) as readonly MachineName[]).filter((name) =>
  ['x86', 'riscv'].includes(machines[name].family),
);
