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

const LIMIT_SECONDS = 120;

/** A failure is a result too, and goes into the table. */
async function runProbe(bench: Bench, file: string, preset: Preset): Promise<ProbeResult | string> {
  try {
    return JSON.parse(
      await run(process.execPath, [process.argv[1], PROBE_COMMAND, file, preset], LIMIT_SECONDS),
    ) as ProbeResult;
  } catch (error) {
    if (!(error instanceof ToolFailure)) throw error;
    bench.log(error.message);
    return error.timedOut ? `over ${LIMIT_SECONDS} s` : 'failed';
  }
}

function growth(results: readonly (ProbeResult | string)[], figure: keyof ProbeResult): string {
  const factors = results.slice(1).map((larger, index) => {
    const smaller = results[index];
    return typeof larger === 'string' || typeof smaller === 'string'
      ? '–'
      : `×${(larger[figure] / smaller[figure]).toFixed(1)}`;
  });
  return factors.join(', ');
}

export async function growthSection(bench: Bench): Promise<string> {
  const target = findTarget(bench.timedTargets[0]) ?? findTarget('rv32e')!;
  const presets = bench.selection.presets.filter((preset) => preset !== 'aggressive');
  const sizes = [100, 10, 1].map((divisor) => Math.round(bench.selection.instructions / divisor));
  const file = join(bench.selection.cache, 'shape.bin');
  const rows: Row[] = [];
  for (const [shape, make] of Object.entries(shapes)) {
    const results = presets.map((): (ProbeResult | string)[] => []);
    for (const size of sizes) {
      bench.log(`${shape}, ${size} instructions`);
      writeFileSync(file, serialize({ target, fn: make(target, size) } satisfies ProbeInput));
      for (const [index, preset] of presets.entries()) results[index].push(await runProbe(bench, file, preset));
    }
    results.forEach((own, index) => {
      const cells = own.map((result) =>
        typeof result === 'string'
          ? result
          : `${(result.seconds * 1000).toFixed(0)} ms, ${result.megabytes.toFixed(0)} MB`,
      );
      rows.push([shape, presets[index], ...cells, growth(own, 'seconds'), growth(own, 'megabytes')]);
    });
  }
  rmSync(file);
  const method =
    `One generated function for ${target.name}, not in SSA form, without the checker. Time is the best of the runs that fit ` +
    "in about 10 s. Memory is the peak of the first run over an idle process, with the function itself and Node's compiled code.";
  const header = [
    'Shape',
    'Preset',
    ...sizes.map((size) => size.toLocaleString('en')),
    'Time for ×10',
    'Memory for ×10',
  ];
  return section('Growth', method, table(header, rows));
}
