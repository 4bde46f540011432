/** Everything in `released` was written by or for version 0.1.0, and stays as it is. */
import { parseSir } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { evaluate, parseProblem } from '@spillway/spill-problem';
import { findTarget } from '@spillway/target-descriptions';
import { loadDescription } from '@spillway/target-descriptions/load';
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execute, sumAcrossCall, WAYS } from './released/client.js';

const ROOT = join(__dirname, '../../..');
const read = (name) => readFileSync(join(__dirname, 'released', name), 'utf8');
const parsed = (name) => JSON.parse(read(name));

test('every released function, class and constant is still exported from where it was', () => {
  const imports = Object.entries(parsed('exports.json')).flatMap(([from, names], index) =>
    names.map((name) => `export { ${name} as ${name}${index} } from '${from}';`),
  );
  const { errors } = buildSync({
    stdin: { contents: imports.join('\n'), resolveDir: ROOT },
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    conditions: ['@spillway/source'],
    external: ['highs', 'piscina', 'rxjs', 'ts-morph', 'yaml', 'zod'],
    logLevel: 'silent',
  });
  expect([imports.length > 100, errors]).toEqual([true, []]);
});

describe.each([
  ['built-in', findTarget('rv32e')],
  ['saved', parsed('rv32e.json')],
])('the client, on the %s table', (_, target) => {
  test.each(Object.keys(WAYS))('%s', (way) => {
    const fn = sumAcrossCall(target, 20);
    const { result, saved } = execute(fn, target, WAYS[way](fn, target));
    expect(result).toBe(210);
    expect(['x1', 'x8', 'x9']).toEqual(expect.arrayContaining(saved));
  });
});

test('a saved description gives its saved table, on which a saved function is allocated', () => {
  const target = loadDescription(read('dsp.yaml'));
  expect(target).toEqual(parsed('dsp.json'));
  const [fn] = parseSir(read('fir.sir'), target).functions;
  expect(allocate(fn, target).stats.edits.stores).toBeGreaterThan(0);
});

test('a saved table can be extended', () => {
  const resolve = () => parsed('rv32e.json');
  const { banks } = loadDescription('version: 1\nname: board\nextends: saved\nreserved: [s1]', { resolve });
  expect(banks[0].allocatable).toBe(resolve().banks[0].allocatable & ~(1 << banks[0].registers.indexOf('x9')));
});

test('a saved problem opens whole', () => {
  const problem = parseProblem(read('problem.json'));
  expect([...problem.weights]).toEqual([3, 1.5, 1, 2]);
  expect(evaluate(problem, [1, 3]).cost).toBe(3.5);
});

test('the command still has each released option', () => {
  const folder = join(ROOT, 'dist', `released-${process.pid}`);
  const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' });
  try {
    node(join(ROOT, 'packages/cli/scripts/bundle.js'), folder);
    for (const [command, options] of Object.entries(parsed('options.json'))) {
      expect(node(join(folder, 'spillway.js'), command, '--help').match(/--[\w-]+/g)).toEqual(
        expect.arrayContaining(options),
      );
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}, 120_000);
