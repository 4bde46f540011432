/** Flags that change frames, reserved registers or instructions, and must not change what a program prints. */
import { machines, type Machine, type MachineName } from '@spillway/bench/toolchain';
import type { Random } from '@spillway/testing/internal';
import { existsSync, readFileSync } from 'node:fs';
import { MACHINE_VERIFIER, type Build } from '../compiler.js';

/** A build takes at most one of its alternatives. */
type Choice = readonly string[];

const valuesOf = (option: string, values: string): Choice => values.split(' ').map((value) => `${option}=${value}`);

const ANYWHERE: Choice[] = [
  ['-g'],
  ['-fno-omit-frame-pointer', '-fomit-frame-pointer'],
  ['-mstackrealign'],
  ['-fsanitize=undefined -fsanitize-trap=all'],
  [MACHINE_VERIFIER.join(' ')],
];
const ON_LINUX: Choice[] = [['-fPIC'], ['-fstack-protector-all'], ['-fstack-clash-protection']];
/** Tuning turns on passes that rename and reorder after allocation, by the flags that the allocator left. */
const BY_FAMILY: Record<Machine['family'], Choice[]> = {
  x86: [
    ['-march=haswell'],
    valuesOf('-mtune', 'atom slm btver2 znver4 sandybridge alderlake'),
    ['-fcf-protection', '-mretpoline', '-fzero-call-used-regs=used'],
  ],
  aarch64: [
    ['-march=armv8.2-a+fp16'],
    valuesOf('-mtune', 'cortex-a53 cortex-a57 falkor exynos-m3 apple-m1 neoverse-v2 ampere1'),
    ['-mbranch-protection=standard', '-mspeculative-load-hardening'],
    ['-fglobal-isel'],
  ],
  arm: [['-mexecute-only', '-mlong-calls']],
  riscv: [valuesOf('-mtune', 'sifive-7-series generic-ooo andes-45-series')],
};
const BY_TARGET: Partial<Record<MachineName, Choice[]>> = {
  'x86-64': [['-march=x86-64-v4', '-march=x86-64-v4 -mprefer-vector-width=512'], ['-mcmodel=large']],
  // For rv32e, libgcc's routines that save registers take more stack than LLVM counts on.
  rv32i: [['-msave-restore']],
  rv32imc: [['-msave-restore']],
  rv64: [['-msave-restore'], ['-march=rv64gc_zba_zbb_zbs']],
  'cortex-m0': [['-mcpu=cortex-m23']],
  'cortex-m4': [['-mcpu=cortex-m7 -mfpu=fpv5-d16', '-mcpu=cortex-m33']],
};

/** x86-64 runs on the processor itself. */
const PROCESSOR = existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
const NEEDED_FEATURES: Readonly<Record<string, string>> = { '-march=haswell': 'avx2', '-march=x86-64-v4': 'avx512vl' };

export function withMoreFlags(random: Random, build: Build): Build {
  const { family, bareMetal } = machines[build.target];
  const offered = [
    ...ANYWHERE,
    ...(bareMetal ? [] : ON_LINUX),
    ...BY_FAMILY[family],
    ...(BY_TARGET[build.target] ?? []),
  ];
  const chosen = random.some(offered, 0.3).flatMap((choice) => random.pick(choice).split(' '));
  return {
    ...build,
    flags: [...build.flags, ...chosen.filter((flag) => PROCESSOR.includes(NEEDED_FEATURES[flag] ?? ''))],
  };
}
