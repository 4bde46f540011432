import { builtinTargets, findTarget } from '@spillway/target-descriptions';
import { loadDescription } from '@spillway/target-descriptions/load';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { ROOT, SUCCESS, useCommand } from './command.js';
import { disagreements } from './describe/disagreements.js';

const spillway = useCommand();
const AVR = join(ROOT, 'tools/examples/avr');
const NO_SERVER = { env: { SPILLWAY_SERVER: 'off' } };

async function described(options) {
  const result = await spillway.run(['describe', ...options.split(' ')]);
  expect(result).toMatchObject(SUCCESS);
  return result.stdout;
}

const factsOf = async (options) => JSON.parse(await described(`${options} --json`));

describeWithToolchain('the built-in descriptions', () => {
  const MACHINES = {
    rv32e: ['ilp32e', 'riscv32 --features=+e,+f --abi=ilp32e'],
    rv32i: ['ilp32d', 'riscv32 --features=+d --abi=ilp32d'],
    rv64: ['lp64d', 'riscv64 --features=+d --abi=lp64d'],
    aarch64: ['aapcs', 'aarch64-linux-gnu'],
    'cortex-m0': ['aapcs', 'thumbv6m-none-eabi --cpu=cortex-m0'],
    'cortex-m4': ['aapcs', 'thumbv7em-none-eabihf --cpu=cortex-m4'],
    i386: ['cdecl', 'i386-linux-gnu --cpu=pentium4 --features=-mmx'],
    'i386-avx512': ['cdecl', 'i386-linux-gnu --cpu=skx'],
    'x86-64': ['sysv', 'x86_64-linux-gnu --features=-mmx'],
    'x86-64-avx512': ['sysv', 'x86_64-linux-gnu --cpu=skx'],
    'x86-64-apx': ['sysv', 'x86_64-linux-gnu --cpu=skx --features=+egpr'],
  };

  test.each(builtinTargets.map(({ name }) => name))("%s agrees with LLVM's tables", async (name) => {
    const [convention, options] = MACHINES[name];
    expect(disagreements(findTarget(name), await factsOf(options), convention)).toEqual([]);
  });

  test('would not agree after a slip', async () => {
    const [convention, options] = MACHINES['cortex-m4'];
    const facts = await factsOf(options);
    const text = readFileSync(join(ROOT, 'packages/target-descriptions/descriptions/cortex-m4.yaml'), 'utf8');
    for (const [right, wrong, complaint] of [
      ['s7,', 's77,', 's77 does not exist'],
      ['s1, s2,', 's2, s1,', 'd0 is not of s0, s2'],
      ['reserved: [sp, pc]', 'reserved: [sp]', 'pc is free'],
      ['r11, d8', 'd8', 'r11 is not callee-saved'],
      ['r3, r12,', 'r3,', 'r12 for i32 are missing'],
      ['size: 8, part: d', 'size: 4, part: d', 'no class of 4 bytes has the members of dpr'],
      ['stackAlignment: 8', 'stackAlignment: 4', 'the stack is not aligned to 4'],
    ]) {
      expect(disagreements(loadDescription(text.replace(right, wrong)), facts, convention)).toContain(complaint);
    }
  });
});

describeWithToolchain('a written description', () => {
  // The triple, the options of describe and of clang, and the emulator if lld can link for the machine.
  test.each([
    ['msp430', '', '', undefined],
    ['sparc-linux-gnu', '', '-mcpu=v8', undefined],
    ['mips-linux-gnu', '--cpu=mips32r2', '-mno-abicalls -mfp32 -G0', 'mips'],
    ['powerpc64le-linux-gnu', '', '', 'ppc64le'],
    ['loongarch64-linux-gnu', '--features=+d,-lsx', '-mno-lsx', 'loongarch64'],
    ['armv7a-linux-gnueabihf', '--features=+neon', '-mcpu=cortex-a15', 'arm'],
    ['aarch64_be-linux-gnu', '', '', 'aarch64_be'],
    ['s390x-linux-gnu', '--cpu=z10', '-march=z10', 's390x'],
    ['s390x-linux-gnu', '--cpu=z13', '-march=z13', 's390x'],
  ])('of %s %s compiles programs under pressure', async (triple, options, clangOptions, emulator) => {
    spillway.write('target.yaml', await described(`${triple} ${options}`.trim()));
    const flags = `--target=${triple} -O2 -ffreestanding -fno-pic -mllvm -verify-machineinstrs ${clangOptions}`;
    const link = ['-nostdlib', '-static', '-fuse-ld=lld', '-Wl,-e,start', join(__dirname, 'describe/start.c')];
    for (const program of [join(AVR, 'programs/pressure.c'), join(__dirname, 'describe/floats.c')]) {
      const args = [
        ...flags.trim().split(' '),
        `-I${AVR}/programs`,
        program,
        ...(emulator ? link : ['-c']),
        '-o',
        'out',
      ];
      expect(
        await spillway.run(['cc', '--spillway-target=target.yaml', '--spillway-verify', ...args], NO_SERVER),
      ).toMatchObject(SUCCESS);
      if (emulator) expect(await spillway.runOther(`qemu-${emulator}`, ['out'])).toMatchObject(SUCCESS);
    }
  });

  test('has wide registers, and says what it leaves out', async () => {
    const text = await described('armv7a-linux-gnueabihf --features=+neon');
    expect(text).toMatch(/# Left out.*: q8, q9/);
    const { banks, llvm } = loadDescription(text);
    expect(banks[1].parts.map(({ units, names }) => [units, names[4]])).toEqual([
      [2, 'd2'],
      [4, 'q1'],
    ]);
    expect(llvm).toMatchObject({ pluginOnly: true, flagsRegister: 'cpsr', stackPointer: 'sp' });
  });

  test('starts a package, as it did the AVR example', async () => {
    expect(await spillway.run(['new-target', 'avr', '--triple=avr', '--cpu=atmega328p'])).toMatchObject(SUCCESS);
    expect(await spillway.run(['allocate', 'avr/example.sir', '--target', './avr'])).toMatchObject(SUCCESS);
    for (const file of ['target.yaml', 'generated/target.js']) {
      expect(spillway.read(`avr/${file}`)).toBe(readFileSync(join(AVR, file), 'utf8'));
    }
  });
});

describeWithToolchain('spillway describe', () => {
  test.each([
    ['wasm32', 1, 'LLVM allocates no registers for wasm32'],
    ['nvptx64', 1, 'LLVM allocates no registers for nvptx64'],
    ['amdgcn', 1, 'LLVM lets no other register allocator serve amdgcn'],
    ['z80', 1, 'LLVM has no target for z80'],
    ['avr --cpu=z80', 1, 'avr has no processor z80'],
    ['avr --features=+warp', 1, 'avr has no feature +warp'],
    ['riscv32 --abi=lp64', 1, 'LLVM cannot describe riscv32: 64-bit ABIs'],
    ['avr --features=mul', 2, 'not a list of features'],
    ['', 2, "is no triple's name"],
  ])('%s is refused', async (options, status, cause) => {
    const result = await spillway.run(['describe', ...options.split(' '), '-o', 'target.yaml']);
    expect(result).toMatchObject({ status, stderr: expect.stringContaining(cause) });
    expect(existsSync(spillway.path('target.yaml'))).toBe(false);
  });
});
