import { FunctionBuilder } from '@spillway/ir';
import {
  allocate,
  allocateFunctions,
  applyPasses,
  finishAllocation,
  passesFor,
  replacePass,
  resolveOptions,
  startAllocation,
} from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { from, lastValueFrom, Subject, take, takeUntil, toArray, filter } from 'rxjs';

const target = findTarget('rv32e');

function crowded(count) {
  const builder = new FunctionBuilder(target, `f${count}`);
  const entry = builder.block();
  const values = Array.from({ length: count }, () => builder.value('gpr'));
  for (const def of values) entry.emit('load', [{ def }]);
  for (const use of values) entry.emit('store', [{ use }]);
  return builder.build();
}

const functions = [40, 3, 20].map(crowded);
const collect = (...operators) => lastValueFrom(from(functions).pipe(...operators, toArray()));
const passNames = passesFor().map(({ name }) => name);

function recorder() {
  const events = new Subject();
  const seen = [];
  events.subscribe((event) => seen.push(event.pass ?? event.kind));
  return { events, seen };
}

test('the operator gives what the plain call gives', async () => {
  const results = await collect(allocateFunctions(target, { preset: 'jit' }));
  expect(results.map(({ fn, allocation }) => [fn, allocation])).toEqual(
    functions.map((fn) => [fn, allocate(fn, target, { preset: 'jit' }).allocation]),
  );
});

test('events follow the passes, and unsubscribing leaves later functions alone', async () => {
  const { events, seen } = recorder();
  await collect(allocateFunctions(target, { events }), take(1));
  expect(seen).toEqual(['started', ...passNames, 'finished']);
});

test('unsubscribing stops between two passes', async () => {
  const { events, seen } = recorder();
  await collect(allocateFunctions(target, { events }), takeUntil(events.pipe(filter(({ pass }) => pass === 'ssa'))));
  expect(seen.at(-1)).toBe('ssa');
});

test('an aborted signal fails the stream with its reason', async () => {
  const { events, seen } = recorder();
  const controller = new AbortController();
  events.subscribe(({ pass }) => pass === 'spill' && controller.abort(new Error('enough')));
  await expect(collect(allocateFunctions(target, { events, signal: controller.signal }))).rejects.toThrow('enough');
  expect(seen.at(-1)).toBe('spill');
});

test("a pass of one's own joins the list, and the checker still judges what it did", async () => {
  const dropEdits = {
    name: 'drop-edits',
    run: ({ allocation, ...state }) => ({
      ...state,
      allocation: { ...allocation, edits: [], editStart: allocation.editStart.map(() => 0) },
    }),
  };
  const passes = replacePass(passesFor(), 'color', (color) => [color, dropEdits]);
  const [first] = await collect(startAllocation(target), applyPasses(passes.slice(0, -1)), finishAllocation());
  expect(Object.keys(first.stats.passSeconds).slice(-2)).toEqual(['color', 'drop-edits']);
  await expect(collect(allocateFunctions(target, { passes }))).rejects.toMatchObject({ name: 'AllocationError' });
});

test('unknown names are refused with the known ones', async () => {
  expect(() => replacePass(passesFor(), 'colour', (pass) => pass)).toThrow(passNames.join(', '));
  await expect(resolveOptions({ spiller: 'constructor' })).rejects.toThrow('the spillers are auto');
});

describe('workers', () => {
  const outdir = join(__dirname, '../../../dist', `test-workers-${process.pid}`);
  beforeAll(() => {
    const entryPoints = ['index', 'worker'].map((name) => join(__dirname, `../src/workers/${name}.ts`));
    const external = ['highs', 'rxjs'];
    buildSync({
      entryPoints,
      outdir,
      external,
      bundle: true,
      format: 'esm',
      platform: 'node',
      conditions: ['@spillway/source'],
    });
  });
  afterAll(() => rmSync(outdir, { recursive: true }));

  /** Threads cannot load TypeScript, so this runs the built operator in a process, which must end by itself. */
  function inWorkers(options) {
    const script = `
      import { deserialize } from 'node:v8';
      import { readFileSync } from 'node:fs';
      import { from, toArray } from 'rxjs';
      import { allocateInWorkers } from './index.js';
      const { functions, target, options } = deserialize(readFileSync(0));
      from(functions.map((fn) => ({ ...fn, data: [() => {}] }))).pipe(allocateInWorkers(target, options), toArray()).subscribe({
        next: (results) => console.log(JSON.stringify(results.map(({ fn, allocation }) => [fn.name, allocation.edits]))),
        error: ({ name, reason }) => console.log(JSON.stringify({ name, reason })),
      });`;
    writeFileSync(join(outdir, 'run.js'), script);
    const input = serialize({ functions, target, options });
    return JSON.parse(
      execFileSync(process.execPath, [join(outdir, 'run.js')], { input, encoding: 'utf8', timeout: 120_000 }),
    );
  }

  test('give the same results in the same order', async () => {
    const options = { spiller: 'layered', jobs: 2 };
    const expected = await collect(allocateFunctions(target, await resolveOptions(options)));
    expect(inWorkers(options)).toEqual(expected.map(({ fn, allocation }) => [fn.name, allocation.edits]));
  });

  test("pass on a solver's refusal", () => {
    expect(inWorkers({ spiller: 'incremental-dp', jobs: 2 })).toEqual({
      name: 'SolverRefusal',
      reason: expect.any(String),
    });
  });
});
