import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeWithToolchain } from '../../../../tools/bench/test/with-toolchain.js';
import { SUCCESS } from '../command.js';
import { programOf, usePlugin, VERIFY } from './support.js';

const { bin, path, read, run, runOther, start, write } = usePlugin();

const CROWDED = programOf('mixed-widths.c');
const testWithRust = process.env.CI || !spawnSync('rustc', ['--version']).error ? test : test.skip;

const bytesOf = (name) => readFileSync(path(name));
const printed = async (program) => (await runOther(path(program), [])).stdout;
const allocated = () =>
  read('stats')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).name);
const flagsFor = async (...args) => (await run(['flags', ...args])).stdout.trim().split(' ');

function writeProject() {
  write('cube.c', '__attribute__((noinline)) int cube(int x) { return x * x * x; }\n');
  write('main.c', '#include <stdio.h>\nint cube(int);\nint main(int n, char **_) { printf("%d\\n", cube(n + 2)); }\n');
}

describeWithToolchain('spillway cc', () => {
  beforeEach(writeProject);

  test.each([
    ['-O0'],
    ['-O2 -flto -fuse-ld=lld'],
    ['-O2 -flto=thin -fuse-ld=lld'],
    ['-O2 -flto'],
    ['-O2 -flto=thin -fuse-ld=gold'],
    ['-O1 -fsanitize=address,undefined'],
    ['-O2 -fsplit-stack -fuse-ld=lld'],
    ['-O2 -mspeculative-load-hardening'],
    ['-O2 -save-temps'],
  ])('allocates every function with %s', async (flags) => {
    const args = [...flags.split(' '), '--spillway-stats=stats', 'main.c', 'cube.c', '-o', 'program'];
    expect(await run(['cc', ...args])).toMatchObject(SUCCESS);
    expect(await printed('program')).toBe('27\n');
    expect(allocated()).toEqual(expect.arrayContaining(['main', 'cube']));
  });

  test('allocates bitcode that lld is given without -flto', async () => {
    await run(['cc', '-O2', '-flto', '-c', 'main.c', 'cube.c']);
    expect(await run(['cc', '-fuse-ld=lld', '--spillway-stats=stats', 'main.o', 'cube.o'])).toMatchObject(SUCCESS);
    expect(allocated()).toContain('main');
  });

  test.each([
    ['-c missing.c'],
    ['-c wrong.c'],
    ['-O2 -Werror -Wframe-larger-than=100 -c large.c'],
    ['-Werror -c empty.s'],
    ['-Werror -E cube.c'],
    ['--version'],
    ['-O2'],
  ])("has clang's diagnostics and status with %s", async (args) => {
    write('wrong.c', 'int f( {');
    write('empty.s', '');
    write('large.c', 'void g(char *); void f(void) { char b[4000]; g(b); }');
    expect(await run(['cc', ...args.split(' ')])).toEqual(await runOther('clang-22', args.split(' ')));
  });

  test('c++ links the C++ library, and builds with make in parallel', async () => {
    write(
      'hello.cpp',
      '#include <string>\nextern "C" int cube(int);\nint main() { puts(std::to_string(cube(2)).c_str()); }',
    );
    write('Makefile', 'hello: hello.o cube.o\n\t$(CXX) $^ -o $@\n');
    const tools = [`CC=${process.execPath} ${bin} cc`, `CXX=${process.execPath} ${bin} c++`];
    expect(await runOther('make', ['-j2', ...tools])).toMatchObject(SUCCESS);
    expect(await printed('hello')).toBe('8\n');
  });

  test('gives the same bytes with the server, without it, and through the flags for clang', async () => {
    const args = ['-O2', '-g', '-c', CROWDED, '-o'];
    expect(await run(['cc', ...args, 'served.o'])).toMatchObject(SUCCESS);
    const alone = { env: { SPILLWAY_SERVER: 'off', SPILLWAY_SERVER_DIR: path('unused') } };
    expect(await run(['cc', ...args, 'alone.o'], alone)).toMatchObject(SUCCESS);
    expect(existsSync(path('unused'))).toBe(false);
    expect(await runOther('clang-22', [...(await flagsFor()), ...args, 'plain.o'])).toMatchObject(SUCCESS);
    await run(['cc', '--spillway-preset=jit', ...args, 'jit.o']);
    await runOther('clang-22', [...args, 'greedy.o']);
    const same = ['alone.o', 'plain.o', 'jit.o', 'greedy.o'].map((name) => bytesOf(name).equals(bytesOf('served.o')));
    expect(same).toEqual([true, true, false, false]);
  });

  test('flags serve lld, run directly and by clang', async () => {
    await runOther('clang-22', ['-O2', '-flto', '-c', 'main.c', 'cube.c']);
    const direct = await flagsFor('lld', '--spillway-stats=stats');
    expect(await runOther('ld.lld-22', [...direct, '-r', 'cube.o', '-o', 'partial.o'])).toMatchObject(SUCCESS);
    expect(allocated()).toEqual(['cube']);
    const driven = await flagsFor('link', '--spillway-stats=stats');
    expect(await runOther('clang-22', [...driven, '-flto', '-fuse-ld=lld', 'main.o', 'partial.o'])).toMatchObject(
      SUCCESS,
    );
    expect(allocated()).toEqual(['cube', 'main']);
    expect(await run(['flags', 'gcc'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('clang, link, link-gnu, llc, lld'),
    });
  });

  testWithRust('Rust unwinds through code from llc', async () => {
    const source = programOf('unwinding.rs');
    const env = { TMPDIR: path('tmp') };
    expect(await runOther('rustc', ['-O', '-Ccodegen-units=1', '--emit=llvm-ir,link', source], { env })).toMatchObject(
      SUCCESS,
    );
    const llc = [...(await flagsFor('llc')), '-O2', '-relocation-model=pic', '-filetype=obj', '-verify-machineinstrs'];
    expect(await runOther('llc-22', [...llc, 'unwinding.ll', '-o', 'ours.o'])).toMatchObject(SUCCESS);
    // rustc links as ever, with our object in the place of its own.
    write(
      'linker',
      `#!/bin/sh\nfor a; do case $a in *unwinding*cgu*.rcgu.o) cp ours.o "$a" && : > replaced;; esac; done\nexec cc "$@"\n`,
    );
    chmodSync(path('linker'), 0o755);
    const relink = [
      '-O',
      '-Ccodegen-units=1',
      `-Clinker=${path('linker')}`,
      '--emit=llvm-ir,link',
      source,
      '--out-dir',
      'ours',
    ];
    expect(await runOther('rustc', relink, { env })).toMatchObject(SUCCESS);
    expect(existsSync(path('replaced'))).toBe(true);
    expect(await printed('unwinding')).toMatch(/Some\(1\)\n.*None\n.*Some\(2\)\n.*None\n/);
    expect(await printed('ours/unwinding')).toBe(await printed('unwinding'));
  });

  const VECTORS = 'void f(int *restrict a, int *b, int n) { while (n--) a[n] += b[n]; }';
  const TILES = `#include <immintrin.h>
    void f(char *p, short n) { __tile1024i a = {16, n}, b = {16, n}, c = {16, n};
      __tile_loadd(&a, p, 64), __tile_loadd(&b, p + 1024, 64), __tile_zero(&c), __tile_dpbssd(&c, a, b), __tile_stored(p, 64, c); }`;
  test.each([
    ['RISC-V vectors', '-O2 --target=riscv64-linux-gnu -march=rv64gcv', VECTORS, /vadd\.vv/],
    ['AMX tiles', '-O2 -march=sapphirerapids', TILES, /ldtilecfg.*tdpbssd/s],
    ['AMX tiles', '-O0 -march=sapphirerapids', TILES, /ldtilecfg.*tdpbssd/s],
  ])('says that %s are left to LLVM with %s', async (feature, flags, input, code) => {
    const args = [...flags.split(' '), ...VERIFY, '-g', '-Werror', '-xc', '-S', '-o', '-', '-'];
    expect(await run(['cc', ...args], { input })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(code),
      stderr: `spillway: note: ${feature} are left to LLVM's allocator\n`,
    });
  });

  test('refuses an undescribed machine by name, and leaves it to LLVM only when told to', async () => {
    const args = ['--target=mips-linux-gnu', '-O2', '-c', 'cube.c'];
    const refused = await run(['cc', ...args]);
    expect(refused).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: spillway: cube: no built-in target serves mips/),
    });
    expect(existsSync(path('cube.o'))).toBe(false);
    const left = await run(['cc', '--spillway-leave-to-llvm', ...args]);
    expect(left).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/serves mips.*left to LLVM's allocator\n$/),
    });
    expect(existsSync(path('cube.o'))).toBe(true);
  });

  test('a fault names the function, and leaves a reproducer and no object', async () => {
    const { stdout: table } = await run(['targets', 'x86-64', '--json']);
    write('planted.mjs', `export default { ...${table}, costs: { get load() { throw new RangeError('planted'); } } };`);
    const { status, stderr } = await run(['cc', '--spillway-target=./planted.mjs', '-O2', '-c', 'cube.c']);
    expect([status, existsSync(path('cube.o'))]).toEqual([1, false]);
    expect(stderr).toMatch(/internal fault: cube: planted/);
    const replay = /^ {2}spillway (server replay.*)$/m.exec(stderr)[1].split(' ');
    expect(await run(replay)).toMatchObject({ status: 70, stderr: expect.stringContaining('planted') });
  });

  test('a server that is killed in the middle of a file costs only time', async () => {
    const functions = Array.from({ length: 1500 }, (_, index) => `int f${index}(int x) { return x / ${index + 2}; }`);
    write('many.c', functions.join('\n'));
    await run(['cc', '-O1', '-c', 'many.c', '-o', 'calm.o']);
    const { pid } = JSON.parse((await run(['server', 'status', '--json'])).stdout);
    const { result } = start(['cc', '--spillway-stats=stats', '-O1', '-c', 'many.c', '-o', 'troubled.o']);
    while (!existsSync(path('stats'))) await sleep(2);
    process.kill(pid, 'SIGKILL');
    expect(await result).toMatchObject(SUCCESS);
    expect(bytesOf('troubled.o').equals(bytesOf('calm.o'))).toBe(true);
  });

  test("without LLVM's headers it goes through MIR text, and says so in one line", async () => {
    const script = `#!/bin/sh\n[ "$1" = -print-resource-dir ] && exec echo ${path('llvm/lib/clang/22')}\nexec clang-22 "$@"\n`;
    write('llvm/bin/clang', script);
    write('llvm/bin/llc', '#!/bin/sh\nexec llc-22 "$@"\n');
    for (const tool of ['clang', 'llc']) chmodSync(path(`llvm/bin/${tool}`), 0o755);
    const built = await run(['cc', '--spillway-llvm=llvm/bin', '-O2', 'main.c', 'cube.c', '-o', 'program']);
    expect(built).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^[^\n]*llvm-22-dev[^\n]*MIR text[^\n]*\n$/),
    });
    expect(await printed('program')).toBe('27\n');
    expect(await run(['flags', '--spillway-llvm=llvm/bin'])).toMatchObject({ status: 1, stdout: '' });
  });

  test('many first uses at once compile the plugin once', async () => {
    write('llvm/clang', `#!/bin/sh\ncase "$*" in *-shared*) echo >> ${path('builds')};; esac\nexec clang-22 "$@"\n`);
    chmodSync(path('llvm/clang'), 0o755);
    const env = { SPILLWAY_CACHE_DIR: path('cache'), SPILLWAY_LLVM: path('llvm') };
    const results = await Promise.all([1, 2, 3, 4].map((n) => run(['cc', '-c', 'cube.c', '-o', `${n}.o`], { env })));
    expect(results).toMatchObject([SUCCESS, SUCCESS, SUCCESS, SUCCESS]);
    expect([read('builds'), readdirSync(path('cache'))]).toEqual(['\n', [expect.stringMatching(/\.so$/)]]);
  });
});
