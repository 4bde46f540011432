import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from '../bench.js';
import { section, table, type Row } from '../markdown.js';
import { geometricMean } from '../statistics.js';
import { buildWithLlvm, finish, run, type Program } from '../toolchain/index.js';

const ROUNDS = 200;

/** The programs run for about a millisecond, so starting a process must stay out of the time. */
const STOPWATCH = `
#include <stdio.h>
#include <time.h>
int __real_main(void);
int __wrap_main(void) {
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  int status = __real_main();
  clock_gettime(CLOCK_MONOTONIC, &end);
  printf("\\n%f", (end.tv_sec - start.tv_sec) * 1e6 + (end.tv_nsec - start.tv_nsec) / 1e3);
  return status;
}
`;

async function linkWithStopwatch({ folder }: Program, object: string, name: string): Promise<string> {
  const [source, executable] = [join(folder, 'stopwatch.c'), join(folder, `${name}.timed`)];
  writeFileSync(source, STOPWATCH);
  await run('gcc', ['-static', '-no-pie', '-Wl,--wrap=main', object, source, '-lm', '-o', executable]);
  return executable;
}

export async function nativeSection(bench: Bench): Promise<string> {
  const { presets } = bench.selection;
  const rows: Row[] = [];
  const ratios: number[][] = [];
  for (const name of bench.programs) {
    bench.log(`running ${name}`);
    const program = await bench.program(name, 'x86-64');
    const executables = [await linkWithStopwatch(program, await buildWithLlvm(program), 'greedy')];
    for (const preset of presets) {
      const object = await finish(program.machine, await bench.allocate(program, ['--preset', preset, '--jobs', '2']));
      executables.push(await linkWithStopwatch(program, object, preset));
    }
    const best = executables.map(() => Infinity);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, executable] of executables.entries()) {
        best[index] = Math.min(best[index], Number((await run(executable, [])).split('\n').pop()));
      }
    }
    const [greedy, ...ours] = best;
    ratios.push(ours.map((time) => time / greedy));
    rows.push([name, greedy.toFixed(0), ...ours.map((time) => (time / greedy).toFixed(3))]);
  }
  rows.push([
    '**geometric mean**',
    '',
    ...presets.map((_, column) => geometricMean(ratios.map((row) => row[column])).toFixed(3)),
  ]);
  const method =
    `The time of \`main\`, the C library and page faults included, as a ratio to greedy's: the best of ${ROUNDS} runs, ` +
    'with the builds taking turns.';
  return section('Run time on x86-64', method, table(['Program', 'greedy (µs)', ...presets], rows));
}
