import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { workersByPace, workersBySize } from '../src/allocate/workload.js';
import { ballast, crowded, EXAMPLE, SUCCESS, SUM, useCommand } from './command.js';

const { bin, path, read, run, runOther, start, write } = useCommand();
const HEADER = 'sir 1\ntarget rv32e\n';

describe('input', () => {
  test('MIR comes back with physical registers only, from a file or as UTF-16 on standard input', async () => {
    expect(await run(['allocate', EXAMPLE, '-o', 'out.mir'])).toMatchObject({ ...SUCCESS, stdout: '' });
    expect(read('out.mir')).toMatch(/\$x\d+ = MUL .*\$x\d+/);
    expect(read('out.mir')).not.toMatch(/%\d+:gpr/);
    const input = Buffer.from(`\uFEFF${readFileSync(EXAMPLE, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');
    expect(await run(['allocate', '-', '--target', 'RV32E'], { input })).toMatchObject({ stdout: read('out.mir') });
  });

  test('.sir is known by its content', async () => {
    const { stdout } = await run(['allocate', '-'], { input: `# a comment\n\n${SUM}` });
    expect(stdout).toContain('x10 = add x10, x11');
  });

  test.each([
    ['a missing file', ['none.mir'], /cannot read none\.mir: no such file/],
    ['a folder', ['tmp'], /cannot read tmp: /],
    ['a mistake', ['bad.sir'], /bad\.sir:7:\d+: /],
    ['C', ['c.mir'], /c\.mir.*\bC\b/],
    ['a target that contradicts the module', [EXAMPLE, '--target', 'i386'], /contradicts/],
    ['a file beyond the limit', ['huge.mir'], /limit of 500 MB/],
    [
      "a problem outside the solver's theorem",
      [EXAMPLE, '--spiller', 'incremental-dp'],
      /sensor\.mir: .*low_pass.*incremental-dp/,
    ],
  ])('%s is refused, and the old output stays', async (_, args, message) => {
    write('bad.sir', SUM.replace('add %a', 'add %%a'));
    write('c.mir', '#include <stdio.h>\nint main(void) { return 0; }\n');
    write('huge.mir', '');
    truncateSync(path('huge.mir'), 600e6);
    write('out', 'old');
    const { status, stderr } = await run(['allocate', ...args, '-o', 'out']);
    expect([status, read('out')]).toEqual([1, 'old']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

test.each([
  [[], /Usage/],
  [['allocate'], /missing required argument/],
  [['allocate', 'a.sir', '--preset', 'fast'], /jit, balanced, aggressive/],
  [['allocate', 'a.sir', '--spiller', 'ilp,nothing'], /choices are auto/],
  [['allocate', 'a.sir', '--jobs', '0'], /whole number/],
  [['allocate', 'a.sir', '--target', '__proto__'], /not a built-in target/],
  [['allocate', 'a.sir', '-o', './a.sir'], /input file itself/],
  [['allocate', 'a.sir', '-o', 'x', '--stats', 'x'], /two outputs/],
  [['allocate', 'a.sir', '--function', 'main'], /no function "main"/],
  [['allocate', EXAMPLE, '--export-problem', 'p.json'], /needs --function/],
])('wrong usage exits 2: %j', async (args, message) => {
  write('a.sir', SUM);
  expect(await run(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

describe('output', () => {
  beforeEach(() => write('a.sir', SUM));

  test('goes through links, present or dangling, and keeps the mode', async () => {
    write('real', 'old');
    chmodSync(path('real'), 0o600);
    symlinkSync('real', path('link'));
    symlinkSync('tmp/new.json', path('dangling'));
    expect(await run(['allocate', 'a.sir', '-o', 'link', '--stats', 'dangling'])).toMatchObject(SUCCESS);
    expect(lstatSync(path('link')).isSymbolicLink()).toBe(true);
    expect(read('real')).toContain('function größe');
    expect(statSync(path('real')).mode & 0o777).toBe(0o600);
    expect(JSON.parse(read('tmp/new.json')).functions).toHaveLength(1);
  });

  test.each(['/dev/stdout', '/dev/fd/3'])('to %s adds to what the shell opened', async (output) => {
    write('log', 'before\n');
    const script = '{ "$@"; echo after; } >> log 3>&1';
    await runOther('sh', ['-c', script, 'sh', process.execPath, bin, 'allocate', 'a.sir', '-o', output]);
    expect(read('log')).toMatch(/^before\nfunction .*}\nafter\n$/s);
  });

  test.each([
    ['missing/stats.json', 'no such file'],
    ['tmp', 'directory'],
    ['/dev/full', 'no space left'],
  ])('is not written when the statistics cannot go to %s', async (stats, cause) => {
    const result = await run(['allocate', 'a.sir', '-o', 'out', '--stats', stats]);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
    expect(readdirSync(path('.')).sort()).toEqual(['a.sir', 'tmp']);
  });

  test('Ctrl-C in the middle of a run leaves nothing', async () => {
    write('long.sir', HEADER + Array.from({ length: 400 }, (_, index) => crowded(`f${index}`, 200)).join(''));
    const { child, result } = start(['allocate', 'long.sir', '-o', 'out', '--print-after', 'ssa']);
    child.stderr.once('data', () => child.kill('SIGINT'));
    expect((await result).signal).toBe('SIGINT');
    expect(readdirSync(path('.')).sort()).toEqual(['a.sir', 'long.sir', 'tmp']);
  });
});

describe('reports', () => {
  test('--stats and --summary cover each function', async () => {
    const { stdout } = await run([
      'allocate',
      EXAMPLE,
      '--summary',
      '--stats',
      'stats.json',
      '--spiller',
      'incremental-dp,ilp',
    ]);
    const stats = JSON.parse(read('stats.json'));
    expect(stats).toMatchObject({ version: 1, target: 'rv32e', preset: 'balanced' });
    expect(stats.functions.map(({ name }) => name)).toEqual(['clamp', 'low_pass', 'report_statistics', 'checksum']);
    expect(stats.instructions).toBe(stats.functions.reduce((sum, { instructions }) => sum + instructions, 0));
    expect(stats.allocateSeconds).toBeGreaterThanOrEqual(stats.passSeconds.color);
    const filter = stats.functions[1];
    expect(filter).toMatchObject({ status: 'optimal', lowerBound: expect.closeTo(filter.spillCost, 3) });
    expect(filter.maxlive).toBeGreaterThan(12);
    expect(stdout).toMatch(
      new RegExp(
        `^low_pass +${filter.instructions} +${filter.maxlive} .*optimal +${filter.codeCost.time.toFixed(1)} `,
        'm',
      ),
    );
  });

  test('--print-after shows the chosen passes of the chosen function', async () => {
    const { stderr } = await run(['allocate', EXAMPLE, '--print-after', 'ssa,color', '--function', 'checksum']);
    expect(stderr.match(/^# \w+ after \w+$/gm)).toEqual(['# checksum after ssa', '# checksum after color']);
    expect(stderr).toContain('= phi');
  });

  test('an exported problem is one that solve reads', async () => {
    write('a.sir', HEADER + crowded('f', 15));
    expect(await run(['allocate', 'a.sir', '--export-problem', 'p.json', '--bank', 'gpr'])).toMatchObject(SUCCESS);
    expect(await run(['allocate', 'a.sir', '--export-problem', 'p.lp'])).toMatchObject(SUCCESS);
    expect(read('p.lp')).toMatch(/^Minimize/im);
    const answer = JSON.parse((await run(['solve', 'p.json', '--json'])).stdout);
    expect(answer.status).toBe('optimal');
    expect(answer.spilled.length).toBeGreaterThanOrEqual(15 - 12);
  });
});

describe('--jobs', () => {
  const functions = Array.from({ length: 50 }, (_, index) => crowded(`f${index}`, 30 - (index % 10)));
  functions.push(...ballast());
  const second = Math.min(2, availableParallelism()) - 1;

  test('starts workers only where there is work to share', () => {
    const sizes = new Array(50).fill(2500);
    expect(workersBySize(2, sizes, { preset: 'aggressive' })).toBe(second);
    expect(workersBySize(2, sizes, { spiller: ['ilp'] })).toBe(second);
    expect(workersBySize(1, sizes, { preset: 'aggressive' })).toBe(0);
    expect(workersBySize(2, sizes, { preset: 'jit' })).toBe(0);
    expect(workersBySize(2, [1e6, 50], { preset: 'aggressive' })).toBe(0);
  });

  test('starts them late for a search that proves slow', () => {
    expect(workersByPace(2, 2, 0.1, { preset: 'aggressive' })).toBe(second);
    expect(workersByPace(2, 2, 0.5, { preset: 'aggressive' })).toBe(0);
    expect(workersByPace(2, 0.5, 0.01, { preset: 'aggressive' })).toBe(0);
  });

  test('gives the same bytes as one thread', async () => {
    write('a.sir', HEADER + functions.join(''));
    const args = ['allocate', 'a.sir', '--preset', 'aggressive'];
    const one = await run(args);
    expect(one.stdout.match(/^function/gm)).toHaveLength(functions.length);
    expect(await run([...args, '--jobs', '2'])).toEqual(one);
  });

  test('gives the same refusal as one thread', async () => {
    write('a.sir', HEADER + functions.join(''));
    const args = ['allocate', 'a.sir', '--spiller', 'incremental-dp'];
    const one = await run(args);
    expect(one).toMatchObject({ status: 1, stderr: expect.stringContaining('f0') });
    expect(await run([...args, '--jobs', '2'])).toEqual(one);
  });
});

test('a fault exits 70 and saves a function that reproduces it', async () => {
  const table = (await run(['targets', 'rv32e', '--json'])).stdout;
  write('faulty.mjs', `export default { ...${table}, costs: { get load() { throw new RangeError('planted'); } } };`);
  write('out', 'old');
  const { status, stderr } = await run(['allocate', EXAMPLE, '--target', 'faulty.mjs', '--preset', 'jit', '-o', 'out']);
  expect([status, read('out')]).toEqual([70, 'old']);
  const args = /^ {2}spillway (allocate \S+\.sir .*)$/m.exec(stderr)[1].split(' ');
  expect(await run(args)).toMatchObject({ status: 70, stderr: expect.stringContaining('planted') });
  expect(await run(args.slice(0, 2))).toMatchObject(SUCCESS);
});

test.each([
  [['--seconds', '1'], /^spillway: warning: --seconds has no effect with the preset balanced: .*\n$/],
  [['--seconds', '1', '--preset', 'aggressive', '--spiller', 'greedy'], /--seconds has no effect with greedy/],
  [['--effort', '2', '--preset', 'jit'], /--effort has no effect with the preset jit/],
  [['--effort', '2', '--summary'], /^$/],
  [['--seconds', '1', '--effort', '2', '--preset', 'aggressive'], /^$/],
])('%j says which options do nothing', async (flags, stderr) => {
  const result = await run(['allocate', '-', ...flags], { input: SUM });
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(stderr) });
});

describe('an input that is large for the heap', () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=48' };

  test('gives the same output, messages and exit status', async () => {
    write('a.sir', `${SUM}${'# padding\n'.repeat(200_000)}`);
    for (const flags of [['--print-after=spill', '--seconds=1'], ['--function=none'], ['--target=i386']]) {
      const args = ['allocate', 'a.sir', ...flags];
      expect(await run(args, { env })).toEqual(await run(args));
    }
  });

  test('gets a message if it does not fit', async () => {
    write('a.sir', `sir 1\ntarget rv32e\n${crowded('f', 300_000)}`);
    const result = await run(['allocate', 'a.sir'], { env });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/^spillway: out of memory; .*\n$/) });
  });
});
