import type { Preset } from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import type { Bench } from '../bench.js';
import { PROBE_COMMAND, type ProbeInput, type ProbeResult } from '../growth/probe.js';
import { shapes } from '../growth/shapes.js';
import { section, table, type Row } from '../markdown.js';
import { run, ToolFailure } from '../toolchain/index.js';

const LIMIT_SECONDS = 900;

function growth(results: readonly ProbeResult[], figure: keyof ProbeResult): string {
  const factors = results.slice(1).map((larger, index) => larger[figure] / results[index][figure]);
  return factors.map((factor) => `×${factor.toFixed(1)}`).join(', ');
}

/** A failure is a result too, and goes into the table. */
async function measureCells(bench: Bench, preset: Preset, files: readonly string[]): Promise<string[]> {
  try {
    const output = await run(process.execPath, [process.argv[1], PROBE_COMMAND, preset, ...files], LIMIT_SECONDS);
    const results = JSON.parse(output) as ProbeResult[];
    const cells = results.map(
      ({ seconds, megabytes }) => `${(seconds * 1000).toFixed(0)} ms, ${megabytes.toFixed(0)} MB`,
    );
    return [...cells, growth(results, 'seconds'), growth(results, 'megabytes')];
  } catch (error) {
    if (!(error instanceof ToolFailure)) throw error;
    bench.log(error.message);
    return [...files.map(() => (error.timedOut ? `over ${LIMIT_SECONDS} s in all` : 'failed')), '–', '–'];
  }
}

export async function growthSection(bench: Bench): Promise<string> {
  const target = findTarget(bench.timedTargets[0]) ?? findTarget('rv32e')!;
  const presets = bench.selection.presets.filter((preset) => preset !== 'aggressive');
  const sizes = [100, 10, 1].map((divisor) => Math.round(bench.selection.instructions / divisor));
  const files = sizes.map((size) => join(bench.selection.cache, `shape-${size}.bin`));
  const rows: Row[] = [];
  for (const [shape, make] of Object.entries(shapes)) {
    sizes.forEach((size, at) =>
      writeFileSync(files[at], serialize({ target, fn: make(target, size) } satisfies ProbeInput)),
    );
    for (const preset of presets) {
      rows.push([shape, preset, ...(await measureCells(bench, preset, files))]);
      bench.log(rows[rows.length - 1].join('  '));
    }
  }
  for (const file of files) rmSync(file);
  const method =
    `One generated function for ${target.name}, not in SSA form, on one warm thread and without the checker. The sizes take ` +
    'turns, each with two turns of as many instructions as the largest has, and the time is the mean of those runs. Memory ' +
    "is the peak of the first run over an idle process, with the function itself and Node's compiled code.";
  const header = [
    'Shape',
    'Preset',
    ...sizes.map((size) => size.toLocaleString('en')),
    'Time for ×10',
    'Memory for ×10',
  ];
  return section('Growth', method, table(header, rows));
}
