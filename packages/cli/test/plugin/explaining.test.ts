import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { describeWithToolchain } from '../../../../tools/bench/test/with-toolchain.js';
import { SUCCESS } from '../command.js';
import { usePlugin } from './support.js';

const { bin, path, read, run, runOther, write } = usePlugin();

const RV32E = ['--target=riscv32-unknown-elf', '-march=rv32em', '-mabi=ilp32e', '-O2'];
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

/** Eight variables live across a call in the loop at line 5. Line 7 is inlined from line 2. */
const crowded = (name) => `unsigned next(void);
static unsigned mix(unsigned x, unsigned y) { return x * y + 1; }
unsigned ${name}(unsigned a, unsigned b, unsigned c, unsigned d) {
  unsigned e = next(), f = next(), g = next(), h = next();
  for (unsigned got; (got = next()) != 0;) { // größe </script>
    a += got, b ^= a, c += b, d ^= c, e += d, f ^= e, g += f;
    h = mix(h, g);
  }
  return a + b + c + d + e + f + g + h;
}
`;

const dataIn = (page, id) => JSON.parse(new RegExp(`id="${id}">(.*?)</script>`).exec(read(page))[1]);
const namesIn = (page) =>
  dataIn(page, 'index')
    .functions.map(({ name }) => name)
    .sort();

function expectSourceIn(page) {
  const { source, spills } = dataIn(page, 'detail-0');
  expect(source.lines.slice(0, 9).map(({ text }) => text)).toEqual(crowded('one').split('\n').slice(1, 10));
  expect(Object.values(source.variables)).toEqual(expect.arrayContaining(NAMES));
  expect(spills.filter(({ value }) => NAMES.includes(source.variables[value])).length).toBeGreaterThan(1);
  expect(source.loopLineOfBlock.flatMap((line) => source.lines[line]?.number ?? [])).toContain(5);
}

describeWithToolchain('explaining a build', () => {
  beforeEach(() => ['one', 'two'].forEach((name) => write(`${name}.c`, crowded(name))));

  // The two have different kinds of debug instruction.
  describe.each([[RV32E], [['--target=x86_64-linux-gnu', '-O2']]])('%j', (flags) => {
    test('the report has the source and the variables, and neither it nor remarks change the object', async () => {
      const args = ['cc', ...flags, '-g', '-c', 'one.c'];
      await run([...args, '-o', 'plain.o']);
      expect(await run([...args, '--spillway-report=r.html', '-fsave-optimization-record'])).toMatchObject(SUCCESS);
      expectSourceIn('r.html');
      expect(readFileSync(path('one.o'))).toEqual(readFileSync(path('plain.o')));
      expect(read('one.opt.yaml')).toMatch(/!Missed\nPass: +regalloc\nName: +LoopSpill\n[^!]*- Variable: +[a-h]\n/);
    });

    test('so has the report on MIR text', async () => {
      await runOther('clang-22', [...flags, '-g', '-S', '-emit-llvm', 'one.c']);
      await runOther('llc-22', ['-O2', '-stop-after=machine-scheduler', 'one.ll', '-o', 'one.mir']);
      expect(await run(['allocate', 'one.mir', '--report', 'r.html'])).toMatchObject(SUCCESS);
      expectSourceIn('r.html');
    });
  });

  test.each(['jit', 'balanced'])(
    'remarks under %s name the variable, its loop and who held the registers',
    async (preset) => {
      const args = ['cc', ...RV32E, `--spillway-preset=${preset}`, '-c', 'one.c', '-Werror'];
      const { status, stderr } = await run([...args, '-g', '-Rpass-missed=regalloc']);
      expect(status).toBe(0);
      expect(stderr).toMatch(
        /^one\.c:6:\d+: remark: '[a-h]' is spilled in the loop at line 5 \(.*reload.*\); [a-h] and [a-h] held the registers/m,
      );
      expect((await run([...args, '-Rpass-missed=regalloc'])).stderr).toMatch(
        /unnamed values are spilled in the loop at line 5/,
      );
      expect(await run([...args, '-Rpass-missed=inline'])).toMatchObject(SUCCESS);
    },
  );

  test.each(['.', '/nowhere'])('the source is found when its folder is mapped to %s', async (folder) => {
    await run(['cc', ...RV32E, '-g', `-fdebug-compilation-dir=${folder}`, '-c', 'one.c', '--spillway-report=r.html']);
    expectSourceIn('r.html');
  });

  test('one page has all files of a command, and what compiles nothing leaves it alone', async () => {
    write('three.cpp', 'namespace n { int three(int x) { return x; } }');
    write('bad.c', 'int broken(');
    const args = ['cc', ...RV32E, '--spillway-report=r.html'];
    expect(await run([...args, '-c', 'one.c', 'two.c', 'three.cpp'])).toMatchObject(SUCCESS);
    expect((await run([...args, '-E', 'one.c'])).stderr).toContain('r.html is not written');
    expect((await run([...args, '-c', 'one.c', 'bad.c'])).status).toBe(1);
    expect(namesIn('r.html')).toEqual(['n::three(int)', 'one', 'two']);
    expect((await run(['cc', '-c', 'one.c', '--spillway-report=one.c'])).stderr).toContain('is the input file itself');
    expect(readdirSync(path('tmp'))).toEqual([]);
  });

  test('spillway report runs a build and ranks all of it', async () => {
    const build = ['make', '-s', '-j2', `CC=${bin} cc`, `CFLAGS=${RV32E.join(' ')} -g`, 'one.o', 'two.o'];
    expect(await run(['report', '-o', 'r.html', '--', ...build])).toMatchObject(SUCCESS);
    expect(namesIn('r.html')).toEqual(['one', 'two']);
    expect((await run(['report', '-o', 'again.html', ...build])).stderr).toContain('allocated no function');
    expect((await run(['report', '-o', 'again.html', 'sh', '-c', 'exit 3'])).status).toBe(3);
    expect(existsSync(path('again.html'))).toBe(false);
  });

  test('a folder follows an incremental build, and needs no source afterwards', async () => {
    const compile = (name) =>
      run(['cc', ...RV32E, '-g', '--spillway-report=spills/', '-c', `${name}.c`, '-o', `${name}.o`]);
    await Promise.all([compile('one'), compile('two')]);
    write('two.c', 'int renamed(void) { return 1; }');
    await compile('two');
    rmSync(path('one.c'));
    expect(await run(['report', '--from', 'spills', '-o', 'r.html'])).toMatchObject(SUCCESS);
    expect(namesIn('r.html')).toEqual(['one', 'renamed']);
    expectSourceIn('r.html');
    write('two.c', 'int data;');
    await compile('two');
    await run(['report', '--from', 'spills', '-o', 'r.html']);
    expect(namesIn('r.html')).toEqual(['one']);
  });

  test('compare gives the sizes and frames that each compiler really makes, and writes nothing', async () => {
    const { stdout } = await run(['compare', '--json', ...RV32E, '-MD', '-fstack-usage', 'one.c', '-o', 'x.o']);
    expect(readdirSync(path('.')).sort()).toEqual(['one.c', 'tmp', 'two.c']);
    const measured = JSON.parse(stdout);
    expect(Object.keys(measured)).toEqual(['clang', 'jit', 'balanced', 'aggressive']);
    const args = [...RV32E, '-fstack-usage', '-c', 'one.c'];
    for (const name of ['clang', 'jit']) {
      await (name === 'clang' ? runOther('clang-22', args) : run(['cc', `--spillway-preset=${name}`, ...args]));
      const bytes = Number(/\.text +(\d+)/.exec((await runOther('llvm-size-22', ['-A', 'one.o'])).stdout)[1]);
      expect(measured[name]).toMatchObject([{ name: 'one', bytes, frame: Number(read('one.su').split('\t')[1]) }]);
    }
  });

  test('compare counts straight code exactly, labels its estimates, and refuses what it cannot measure', async () => {
    write('copy.c', 'void copy(int *to, int *from) { *to = *from; }');
    const { stdout } = await run(['compare', ...RV32E, '--spillway-preset=balanced', 'copy.c']);
    expect(stdout).toMatch(/^estimated instructions +3 +3 +0\.0%\nestimated loads and stores +2 +2 /m);
    expect((await run(['compare', ...RV32E, '--spillway-preset=jit', 'one.c'])).stdout).toMatch(
      /^ {2}(gains|loses) .* one \(one\.c\)$/m,
    );
    expect(await run(['compare', '-O2', '-flto', 'copy.c'])).toMatchObject({ status: 2, stdout: '' });
    expect(await run(['compare', 'missing.c'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('missing.c'),
    });
  });
});
