import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { SUCCESS, useCommand } from './command.js';

const { bin, path, read, run, runOther, start, write } = useCommand();

process.env.SPILLWAY_ROUTE = 'text';

function writeProject() {
  write('cube.h', 'int cube(int);\n');
  write('cube.c', 'int cube(int x) { return x * x * x; }\n');
  write('main.c', '#include <stdio.h>\n#include "cube.h"\nint main(void) { printf("%d\\n", cube(3)); }\n');
}

function writeScript(name, text) {
  write(name, `#!/bin/sh\n${text}\n`);
  chmodSync(path(name), 0o755);
}

/** The environment of a user who has installed the command. */
function withSpillwayOnPath(more = {}) {
  writeScript('bin/spillway', `exec '${process.execPath}' '${bin}' "$@"`);
  return { env: { PATH: `${path('bin')}:${process.env.PATH}`, ...more } };
}

const printed = async (program) => (await runOther(path(program), [])).stdout;

test('says what to install when LLVM is missing or of another version', async () => {
  const missing = await run(['cc', '-c', 'a.c'], { env: { PATH: path('tmp'), SPILLWAY_LLVM: '' } });
  expect(missing).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/clang is not on PATH.*apt-get install clang-22/s),
  });
  writeScript('old/clang', 'echo "Debian clang version 19.1.7"');
  const old = await run(['cc', '-c', 'a.c'], { env: { SPILLWAY_LLVM: 'old' } });
  expect(old).toMatchObject({ status: 1, stderr: expect.stringMatching(/LLVM 22, but .*clang is version 19/) });
});

describeWithToolchain('spillway cc through MIR text', () => {
  beforeEach(writeProject);

  test('compiles and links several inputs, whatever their names, and cleans up', async () => {
    const odd = 'größe $(touch ran) "a\\b\';.c';
    write(odd, read('cube.c'));
    expect(await run(['cc', '-O2', '-g', 'main.c', odd, '-o', 'my program'])).toMatchObject(SUCCESS);
    expect(await printed('my program')).toBe('27\n');
    expect(existsSync(path('ran'))).toBe(false);
    expect(readdirSync(path('tmp'))).toEqual([]);
  });

  test('builds with make, with dependency files and a shared library', async () => {
    const rules = [
      'CFLAGS = -Os -MD -fPIC',
      'app: main.o libcube.so',
      '\t$(CC) $^ -Wl,-rpath,. -o $@',
      'libcube.so: cube.o',
      '\t$(CC) -shared $^ -o $@',
    ];
    write('Makefile', `${rules.join('\n')}\n`);
    expect(await runOther('make', ['CC=spillway cc'], withSpillwayOnPath())).toMatchObject(SUCCESS);
    expect(await printed('app')).toBe('27\n');
    expect(read('main.d')).toMatch(/^main\.o: main\.c.* cube\.h/s);
  });

  test('builds a CMake project', async () => {
    write(
      'CMakeLists.txt',
      'cmake_minimum_required(VERSION 3.13)\nproject(app C)\nadd_library(cube cube.c)\nadd_executable(app main.c)\ntarget_link_libraries(app cube)\n',
    );
    const options = withSpillwayOnPath({ CC: 'spillway cc' });
    const configured = await runOther('cmake', ['-B', 'build'], options);
    expect(configured).toMatchObject({ status: 0, stdout: expect.stringContaining('compiler ABI info - done') });
    expect(await runOther('cmake', ['--build', 'build'], options)).toMatchObject(SUCCESS);
    expect(await printed('build/app')).toBe('27\n');
  });

  test("cross-compiles from standard input to assembly, and the registers are Spillway's choice", async () => {
    write('board.yaml', 'version: 1\nname: board\nextends: rv32e\nreserved: [a1, a2, a3, a4, a5, t0, t1]\n');
    const flags = ['--target=riscv32-unknown-elf', '-march=rv32emc', '-mabi=ilp32e', '-O2', '-ffunction-sections'];
    const args = [
      'cc',
      ...flags,
      '--spillway-target=board.yaml',
      '--spillway-preset=jit',
      '-S',
      '-x',
      'c',
      '-',
      '-o',
      '-',
    ];
    const { stdout } = await run(args, { input: read('cube.c') });
    expect(stdout).toContain('.text.cube');
    expect(stdout).toMatch(/mul\s+t2, a0, a0/);
  });

  test('compiles for a hard-float ABI', async () => {
    const args = ['cc', '--target=riscv32-unknown-elf', '-march=rv32imafdc', '-mabi=ilp32d', '-O2', '-S', 'square.c'];
    write('square.c', 'double square(double x) { return x * x; }\n');
    expect(await run(args)).toMatchObject(SUCCESS);
    expect(read('square.s')).toMatch(/fmul\.d\s+fa0, fa0, fa0/);
  });

  test('leaves all that generates no code to clang', async () => {
    expect((await run(['cc', '-E', '-P', '-Dcube=third', 'cube.h', '--'])).stdout).toContain('int third(int);');
    expect((await run(['cc', '--version'])).stdout).toContain('clang version 22');
  });

  test.each([
    [['broken.c'], /broken\.c:1:\d+: error/],
    [['absent.c'], /no such file/],
    [['-flto', 'cube.c'], /Drop -flto/],
    [['jump.c'], /jump\.c: .*asm goto/],
    [['--target=arm-none-eabi', '-mcpu=cortex-m4', 'cube.c'], /Thumb functions do not survive MIR text/],
    [['--target=sparcv9-linux-gnu', 'cube.c'], /sparcv9.*cube\.c: Spillway refuses/s],
  ])('%j fails and keeps the old object', async (args, message) => {
    write('broken.c', 'int f(void) { return nothing; }\n');
    write('jump.c', 'int f(void) { asm goto("" :::: out); return 0; out: return 1; }\n');
    write('old.o', 'old');
    expect(await run(['cc', '-c', ...args, '-o', 'old.o'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
    expect(read('old.o')).toBe('old');
  });

  test('leaves exception handlers to LLVM only when told to, and says so', async () => {
    write(
      'a.cpp',
      'extern "C" int puts(const char *);\nint main() { try { throw 1; } catch (int) { puts("caught"); } }\n',
    );
    const args = ['c++', 'a.cpp', '-o', 'a'];
    expect(await run(args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/-fno-exceptions.*--spillway-leave-to-llvm/),
    });
    expect(await run([...args, '--spillway-leave-to-llvm'])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/a\.cpp: .*left to LLVM/),
    });
    expect(await printed('a')).toBe('caught\n');
  });

  test.each([
    '-O2 -g -fPIC',
    '-Os -m32 -fno-pic -fdata-sections -fno-use-init-array',
    '-O3 -march=haswell -masm=intel -mcmodel=large -ffp-contract=fast',
    '-O2 -mcmodel=medium -fseparate-named-sections -falign-loops=64 -fno-verbose-asm',
    '-O2 -g -gdwarf64 -fno-dwarf-directory-asm -fbinutils-version=2.40',
    '-O2 --target=aarch64-linux-gnu -mtls-size=12',
    '-O2 --target=riscv32-unknown-elf -march=rv32imafdc -mabi=ilp32d -mcmodel=medany',
  ])("passes %s on to llc: a file left to LLVM is just clang's", async (flags) => {
    const lines = [
      'int ready; __thread int count;',
      '__attribute__((section("mine"))) int one = 1, two = 2;',
      'void spin(void) { while (*(volatile int *)&ready); }',
      '__attribute__((constructor)) static void start(void) { ready = 1; }',
      'double scale(double a, double b) { asm goto("" :::: out); return a * b + ready; out: return count; }',
    ];
    write('a.c', lines.join('\n'));
    const args = [...flags.split(' '), '-S', 'a.c', '-o', '-'];
    const { stdout } = await runOther('clang-22', args);
    expect(stdout).toContain('scale:');
    expect(await run(['cc', '--spillway-leave-to-llvm', ...args])).toMatchObject({ stdout });
  });

  test.each([
    '-fstack-usage',
    '-g -gz',
    '-fbasic-block-sections=all',
    '-fbasic-block-address-map',
    '-fpartition-static-data-sections',
    '-fexperimental-call-graph-section',
    '-fembed-bitcode',
    '-fveclib=libmvec',
    '-fsjlj-exceptions',
    '-fsave-optimization-record',
    '--target=aarch64-linux-gnu -moutline',
  ])('refuses %s, which it would lose', async (flags) => {
    const option = flags.split(' ').at(-1).split('=')[0];
    expect(await run(['cc', '-O2', '-c', ...flags.split(' '), 'cube.c'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`would lose ${option}.`),
    });
  });

  test('names GlobalISel where it has left a register without a class', async () => {
    write('next.c', 'int next(int n) { return n + 1; }');
    expect(await run(['cc', '-O2', '-c', '--target=aarch64-linux-gnu', '-fglobal-isel', 'next.c'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("GlobalISel's registers are not supported"),
    });
  });

  test('a file that is left to LLVM for an option keeps that option', async () => {
    expect((await run(['cc', '--spillway-leave-to-llvm', '-c', '-fstack-usage', 'cube.c'])).status).toBe(0);
    expect(read('cube.su')).toContain('cube');
  });

  test("a function's own features win over the command line's", async () => {
    const add = 'void f(int *restrict a, int *restrict b) { for (int i = 0; i < 8; i++) a[i] += b[i]; }';
    write('off.c', `__attribute__((target("no-avx"))) ${add}`);
    expect((await run(['cc', '-O2', '-mavx2', '-S', 'off.c', '-o', '-'])).stdout).toMatch(/\tpaddd/);
    write('on.c', '__attribute__((target("arch=+zbb"))) int f(unsigned x) { return __builtin_popcount(x); }');
    const riscv = ['--target=riscv32-unknown-elf', '-march=rv32im'];
    expect((await run(['cc', '-O2', ...riscv, '-S', 'on.c', '-o', '-'])).stdout).toMatch(/\tcpop/);
  });

  test('inline assembly finds files on the include path', async () => {
    write('data/word.s', '.long 424242\n');
    write('a.c', '__asm__(".include \\"word.s\\"");');
    expect((await run(['cc', '-Idata', '-S', 'a.c', '-o', '-'])).stdout).toContain('424242');
  });

  test.each([
    ['', 0, /warning: .*stack frame size/],
    ['-w', 0, /^$/],
    ['-Werror', 1, /error: .*stack frame size/],
    ['-Werror=frame-larger-than', 1, /error: .*stack frame size/],
    ['-Werror -Wno-error=frame-larger-than', 0, /warning: .*stack frame size/],
    ['-Werror -DCALL -Wno-frame-larger-than', 1, /^error: .*do not call/],
    ['-Werror -DCALL -Wno-frame-larger-than -Wno-attribute-warning', 0, /^$/],
  ])("the back end's warnings obey '%s'", async (flags, status, message) => {
    const lines = [
      'void use(char *); __attribute__((warning("do not call"))) void bad(void);',
      'void f(void) { char b[4000]; use(b);',
      '#ifdef CALL\nbad();\n#endif\n}',
    ];
    write('a.c', lines.join('\n'));
    const args = ['-O2', '-c', '-Wframe-larger-than=1000', ...flags.split(' ').filter(Boolean), 'a.c'];
    expect(await run(['cc', ...args])).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(existsSync(path('a.o'))).toBe(status === 0);
    expect((await runOther('clang-22', args)).status).toBe(status);
  });

  test('Ctrl-C leaves no files', async () => {
    // clang waits for this header for ever, so the signal cannot come too late.
    await runOther('mkfifo', ['pipe.h']);
    const { child, result } = start(['cc', '-v', '-include', 'pipe.h', 'main.c', 'cube.c', '-o', 'app']);
    child.stderr.once('data', () => child.kill('SIGINT'));
    expect((await result).signal).toBe('SIGINT');
    expect([existsSync(path('app')), readdirSync(path('tmp'))]).toEqual([false, []]);
  });
});
