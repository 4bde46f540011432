import { benchmarkedMachines } from '@spillway/bench/toolchain';
import { presetNames } from '@spillway/pipeline';
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { usePlugin } from '../../../packages/cli/test/plugin/support.js';
import { describeWithToolchain } from '../../bench/test/with-toolchain.js';
import { buildFor } from '../src/compiler.js';
import { generateProgram } from '../src/programs/generate.js';
import { printStatement, shrinkStatement } from '../src/programs/statement.js';

const { bin, path, read, runOther, write } = usePlugin();
const fuzz = (spillway, words) =>
  runOther('env', [
    '-C',
    `${__dirname}/../../..`,
    process.execPath,
    'tools/fuzz/run.js',
    ...words.split(' '),
    '--spillway',
    spillway,
  ]);

// Csmith leaves a file in its working folder, even when it only prints help.
const hasCsmith = spawnSync('csmith', ['--help'], { cwd: tmpdir() }).error === undefined;
if (!hasCsmith && !process.env.CI) console.warn('Csmith is not installed, so its campaign is not tested.');

test('ninety seeds cover every target at every level with every preset', () => {
  const options = { targets: benchmarkedMachines, levels: ['O1', 'O2', 'Oz'], presets: presetNames, cflags: [] };
  expect(new Set(Array.from({ length: 90 }, (_, seed) => JSON.stringify(buildFor(seed, options)))).size).toBe(90);
});

test('programs follow from their seeds, and have what Csmith leaves out', () => {
  const textOf = (seed) => printStatement(generateProgram(seed, seed % 2 === 0).slice(1));
  expect(textOf(7)).toBe(textOf(7));
  const all = Array.from({ length: 30 }, (_, seed) => textOf(seed)).join('');
  const words = [
    'f16 f32 f64 fmax f128 u128 f32x4 u32x8 elementwise_fma FETCH_ADD total( FIRST THIRD stir_ own_word addc memcpy',
    'aligned(256) setjmp catch JUMP_IF ADD_EARLY ADD_FIXED IS_BELOW &&n',
  ].join(' ');
  expect(words.split(' ').filter((word) => !all.includes(word))).toEqual([]);
  expect(all).toMatch(/return function\d/);
});

test('shrinking keeps only the statements that a failure needs', async () => {
  const program = ['{', [['a'], ['if {', [['b'], ['c']], '}'], ['d'], ['e']], '}'];
  const small = await shrinkStatement(program, async (candidate) => /c.*e/s.test(printStatement(candidate)));
  expect(small).toEqual(['{', [['if {', [['c']], '}'], ['e']], '}']);
});

describeWithToolchain('the campaigns through LLVM', () => {
  test.each([
    ['programs --from 30 --count 6', ': 6 passed'],
    // One of these, with a number out of range, kept the server busy without end.
    ['server --trials messages', 'messages: '],
    ['programs --mir-text --targets rv32e --count 1', ': 1 passed'],
    ['stress --count 10', ': 10 passed'],
    ['server --files 100 --trials kills stale-socket two-versions memory', 'memory: 100 right'],
  ])('%s', async (words, result) => {
    expect(await fuzz(bin, words)).toMatchObject({ status: 0, stdout: expect.stringContaining(result) });
  });

  (hasCsmith || process.env.CI ? test : test.skip)('csmith', async () => {
    const result = await fuzz(bin, 'csmith --from 5 --count 1 --max-funcs 4');
    expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining('1 passed\n') });
  });

  test('a compiler that miscompiles is found out, and the program is saved', async () => {
    write('silent.h', '#include <stdio.h>\n#define printf(...) 0');
    const args = `[...process.argv.slice(4), '-include', ${JSON.stringify(path('silent.h'))}]`;
    write('wrong.cjs', `require('node:child_process').execFileSync('clang-22', ${args});`);
    const result = await fuzz(path('wrong.cjs'), `programs --count 1 --mir-text --no-shrink --out ${path('failures')}`);
    expect(result).toMatchObject({ status: 1, stdout: expect.stringContaining('1 FAILED') });
    expect(read('failures/programs-0.c')).toMatch(/^\/\/ rv32e jit -O1/);
  });
});
