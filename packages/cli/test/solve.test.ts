import { printProblem } from '@spillway/spill-problem';
import { fromIndependentSet } from '@spillway/spill-reductions';
import { Command } from 'commander';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addSolveCommand } from '../src/commands/solve.js';

const folder = mkdtempSync(join(tmpdir(), 'spillway-solve-'));
const file = join(folder, 'problem.json');
afterAll(() => rmSync(folder, { recursive: true }));

const problem = JSON.stringify({
  registers: 1,
  parents: [1, 2, null],
  variables: [
    { name: 'a', live: [0, 1, 2], chads: [0] },
    { name: 'b', live: [1, 2] },
    { name: 'größe', live: [1] },
  ],
});

async function solve(content: string | Buffer, ...flags: string[]) {
  writeFileSync(file, content);
  let output = '';
  const write = jest.spyOn(process.stdout, 'write').mockImplementation((chunk, done) => {
    output += chunk;
    (done as unknown as () => void)();
    return true;
  });
  const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  addSolveCommand(program);
  await program.parseAsync(['solve', file, ...flags], { from: 'user' }).finally(() => write.mockRestore());
  return output;
}

test('it explains the problem, and reports the open cell as open', async () => {
  const text = await solve(problem);
  for (const fact of ['Ω = 3', 'h = 1', 'Table 2', 'open', 'optimal: cost 2, lower bound 2'])
    expect(text).toContain(fact);
});

test('an infeasible problem names its point as the file numbers it', async () => {
  expect(await solve(problem, '--registers', '0')).toContain('point 0 cannot fit');
  expect(JSON.parse(await solve(problem, '--registers', '0', '--json'))).toMatchObject({
    status: 'infeasible',
    overfullPoint: 0,
  });
});

test('UTF-16 gives the same answer', async () => {
  expect(await solve(Buffer.from(`\ufeff${problem}`, 'utf16le'), '--json')).toBe(await solve(problem, '--json'));
});

test('HiGHS is loaded when a problem turns out to need it', async () => {
  const edges = Array.from({ length: 7 }, (_, vertex) => [vertex, (vertex + 1) % 7] as const);
  const cycle = printProblem(fromIndependentSet({ vertices: 7, edges }, 4).problem);
  expect(JSON.parse(await solve(cycle, '--algorithm', 'ilp', '--json'))).toMatchObject({ status: 'optimal', cost: 5 });
});

test('--lp writes the program, but never over the problem', async () => {
  await solve(problem, '--lp', join(folder, 'out.lp'));
  expect(readFileSync(join(folder, 'out.lp'), 'utf8')).toContain('p1: x0 + x1 + x2 >= 2');
  await expect(solve(problem, '--lp', file)).rejects.toMatchObject({ name: 'UsageError' });
  expect(readFileSync(file, 'utf8')).toBe(problem);
});

test.each([
  ['{"registers": 1,', [], 'InputError', 'problem.json:1:17'],
  [problem, ['--algorithm', 'interval-flow'], 'SolverRefusal', 'without holes'],
  [problem, ['--algorithm', 'magic'], 'CommanderError', 'interval-flow'],
  [problem, ['--registers', '1.5'], 'CommanderError', 'whole number'],
])('mistake %# is refused', async (content, flags, name, message) => {
  await expect(solve(content, ...flags)).rejects.toMatchObject({ name, message: expect.stringContaining(message) });
});
