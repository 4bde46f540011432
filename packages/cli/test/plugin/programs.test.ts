import { benchmarkedMachines, compileFlags, machines } from '@spillway/bench/toolchain';
import { readFileSync } from 'node:fs';
import { describeWithToolchain } from '../../../../tools/bench/test/with-toolchain.js';
import { SUCCESS } from '../command.js';
import { programOf, usePlugin, VERIFY } from './support.js';

const { compare, path, run, runOther } = usePlugin();

const JIT = ['--spillway-preset=jit'];
const AGGRESSIVE = ['--spillway-preset=aggressive'];

describeWithToolchain("through the plugin, programs print what clang's build prints", () => {
  describe.each(benchmarkedMachines)('%s', (target) => {
    test.each([
      ['../../programs/integers.c', [[], JIT, ['-Oz']]],
      ['../../programs/calls.c', [[], ['-O0'], AGGRESSIVE]],
      ['../../programs/floats.c', [[], ['-Os', ...JIT]]],
      ['../../programs/control.c', [['-g'], ['-O1', ...JIT]]],
      ['asm-goto.c', [[], JIT, ['-O0']]],
      ['early-exits.c', [[]]],
      ['mixed-widths.c', [[], JIT]],
    ])('%s', (name, variants) => compare(target, programOf(name), [], variants));

    // LLVM's verifier faults its own prologue for preserve_all.
    test('conventions.c', () =>
      compare(target, programOf('conventions.c'), [], [[], ['-Os', ...JIT]], ['--spillway-verify']));

    if (!machines[target].bareMetal) {
      test('exceptions', () => compare(target, programOf('exceptions.cpp'), [], [[], JIT, ['-O0'], ['-Oz', '-g']]));
    }
  });

  test.each(['i386', 'x86-64'])('a narrow constant is not read as a vector on %s', (target) =>
    compare(target, programOf('narrow-constants.c'), [], [[], JIT]),
  );

  // LLVM would pair a store before it with one after it.
  test('an asm goto ends its block', async () => {
    const args = compileFlags(machines.aarch64, ['-mllvm', '-print-before=aarch64-ldst-opt']);
    const { stderr } = await run(['cc', ...args, '-c', programOf('early-exits.c')]);
    const followers = Array.from(stderr.matchAll(/INLINEASM_BR .*\n(.*)/g), ([, line]) => line);
    expect(followers).toEqual(['', '', '']);
  });

  test.each(['rv32e', 'rv64'])('inline assembly finds registers for its far operands on %s', (target) =>
    compare(target, programOf('far-operands.c'), [], [[], JIT]),
  );

  test('NEON tuples', () => compare('aarch64', programOf('neon.c'), [], [[], JIT, AGGRESSIVE, ['-O0'], ['-g']]));

  test.each([
    ['the plugin', VERIFY, {}],
    ['MIR text', [], { SPILLWAY_ROUTE: 'text' }],
  ])("products stay where they are needed when LLVM balances Cortex-A57's pipes, through %s", (_, checks, env) =>
    compare('aarch64', programOf('products.c'), ['-mtune=cortex-a57'], [[], JIT], checks, env),
  );

  test('a variable whose value GlobalISel has deleted', () =>
    compare('aarch64', programOf('../../programs/integers.c'), [], [['-Os', '-g', '-fglobal-isel']]));

  test('execute-only code makes a wide constant in a low register', () =>
    compare('cortex-m0', programOf('../../programs/floats.c'), [], [['-mexecute-only']]));

  test("the verifier knows a label's address when it is made again", () =>
    compare('cortex-m4', programOf('label-addresses.c'), [], [['-fPIC']]));

  // qemu-user lacks the instruction that saves the flags, so LLVM's verifier judges these.
  test.each([
    ['goes to a low register', 'cortex-m4', ['-mcpu=cortex-m7', '-Oz']],
    ['finds r12 free in execute-only code', 'cortex-m0', ['-mexecute-only', '-O0']],
  ])("the load of the stack's guard %s", async (_, target, flags) => {
    const args = compileFlags(machines[target], [...flags, '-fstack-protector-all', ...VERIFY]);
    expect(await run(['cc', ...args, '-c', programOf('guarded.c')])).toMatchObject(SUCCESS);
  });

  test('doubles in the hardware of a Cortex-M7', () =>
    compare(
      'cortex-m4',
      programOf('mixed-widths.c'),
      ['-mcpu=cortex-m7', '-mfpu=fpv5-d16'],
      [[], JIT, AGGRESSIVE, ['-O0']],
    ));

  test('AVX-512 uses its masks and its upper registers, and runs where the processor has them', async () => {
    const args = ['-O2', '-march=x86-64-v4', programOf('masks.c')];
    const { stdout } = await run(['cc', ...args, ...VERIFY, '-S', '-o', '-']);
    expect(stdout).toMatch(/%zmm2\d/);
    expect(stdout).toMatch(/kmovq\s+%k\d, .*Spill/);
    if (!/avx512bw/.test(readFileSync('/proc/cpuinfo', 'utf8'))) return;
    expect(await run(['cc', ...args, '-o', 'ours'])).toMatchObject(SUCCESS);
    await runOther('clang-22', [...args, '-o', 'theirs']);
    expect(await runOther(path('ours'), [])).toEqual(await runOther(path('theirs'), []));
  });
});
