import type { MachineFunction } from '@spillway/ir';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import type { Bench } from '../bench.js';
import { COLD_COUNTS, COLD_SCRIPT, WARM_UP_ROUNDS, type ColdTimes } from '../cold-probe.js';
import { section, table, type Row } from '../markdown.js';
import { loadLibrary, presentUrl, RELEASE, releaseUrl } from '../release.js';
import { inTurn, median, sum } from '../statistics.js';
import { run } from '../toolchain/index.js';

const PRESETS = ['jit', 'balanced'] as const;
const FUNCTIONS = Math.max(...COLD_COUNTS);
/** The sizes of a JIT's usual functions, in instructions. */
const [SMALLEST, LARGEST] = [20, 300];

/** Writes the first functions of a usual size, as the library reads them. Returns their instructions. */
async function writeWorkload(url: string, mirs: readonly string[], file: string): Promise<number> {
  const { readMir, builtinTargets } = await loadLibrary(url);
  const modules = mirs.map((mir) => readMir(readFileSync(mir, 'utf8'), { fileName: mir, targets: builtinTargets }));
  const found: MachineFunction[] = [];
  for (const module of modules) {
    for (let index = 0; index < module.functionCount && found.length < FUNCTIONS; index++) {
      const { fn } = module.readFunction(index);
      if (fn.instructionCount >= SMALLEST && fn.instructionCount <= LARGEST) found.push(fn);
    }
  }
  if (found.length < FUNCTIONS)
    throw new Error(`the programs have ${found.length} functions of a usual size, and this section needs ${FUNCTIONS}`);
  writeFileSync(file, serialize({ target: modules[0].target, functions: found }));
  return sum(found.map((fn) => fn.instructionCount));
}

function cellsOf(runs: readonly ColdTimes[]): string[] {
  const rows = runs.map(({ load, first, warm }) => [load, ...first, warm]);
  return rows[0].map((_, column) => median(rows.map((row) => row[column])).toFixed(1));
}

export async function coldSection(bench: Bench): Promise<string> {
  const { cache, runs, scratch } = bench.selection;
  const versions = [
    { name: RELEASE, url: await releaseUrl(cache), file: join(scratch, 'release.bin') },
    { name: 'present', url: await presentUrl(), file: join(scratch, 'present.bin') },
  ];
  const rows: Row[] = [];
  for (const target of bench.timedTargets) {
    const mirs: string[] = [];
    for (const source of bench.cPrograms('core')) mirs.push((await bench.program(source, target)).mir);
    let instructions = 0;
    for (const { url, file } of versions) instructions = await writeWorkload(url, mirs, file);
    for (const preset of PRESETS) {
      const times = versions.map((): ColdTimes[] => []);
      for (let turn = 0; turn < runs; turn++) {
        for (const [version, { url, file }] of inTurn([...versions.entries()], turn)) {
          const output = await run(process.execPath, ['--input-type=module', '-e', COLD_SCRIPT, url, file, preset]);
          times[version].push(JSON.parse(output) as ColdTimes);
        }
      }
      versions.forEach(({ name }, at) => rows.push([target, instructions, preset, name, ...cellsOf(times[at])]));
    }
  }
  const method =
    `Milliseconds in a new process, the median of ${runs}: loading the bundled library, then \`allocate\` without the checker on ` +
    `the first functions of ${SMALLEST} to ${LARGEST} instructions. The last column is the same ${FUNCTIONS} after ${WARM_UP_ROUNDS} rounds of them.`;
  const counts = COLD_COUNTS.map((count) => `First ${count}`);
  return section(
    'Cold start',
    method,
    table(['Target', 'Instructions', 'Preset', 'Version', 'Load', ...counts, 'Warm'], rows),
  );
}
