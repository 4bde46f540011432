import type { Bench } from '../bench.js';
import { section, table, type Row } from '../markdown.js';
import type { Source } from '../programs.js';
import { geometricMean, inTurn, median, range } from '../statistics.js';
import { linkWithStopwatch, timeFor, type Lap } from '../stopwatch.js';

const RUN_SECONDS = 1;

const withSpread = (ratios: readonly number[]): string => `${median(ratios).toFixed(3)} (${range(ratios, 3)})`;

/** For each build, greedy's first, the time of one call in each run. */
async function timeBuilds({ builds, selection }: Bench, source: Source): Promise<number[][]> {
  const objects = [await builds.greedy(source, 'x86-64')];
  for (const preset of selection.presets) {
    objects.push(await builds.spillway(source, 'x86-64', [`--spillway-preset=${preset}`]));
  }
  const timed = [];
  for (const object of objects) {
    timed.push({ executable: await linkWithStopwatch(object, selection.scratch), laps: [] as Lap[] });
  }
  for (let run = 0; run < selection.runs; run++) {
    for (const { executable, laps } of inTurn(timed, run)) laps.push(await timeFor(executable, RUN_SECONDS));
  }
  const outputs = new Set(timed.flatMap(({ laps }) => laps.map(({ output }) => output)));
  if (outputs.size > 1) throw new Error(`the builds of ${source.name} print ${[...outputs].join(' and ')}`);
  return timed.map(({ laps }) => laps.map(({ seconds }) => seconds));
}

export async function nativeSection(bench: Bench): Promise<string> {
  const { presets, runs, level } = bench.selection;
  const rows: Row[] = [];
  /** By program, preset and run. */
  const ratios: number[][][] = [];
  for (const source of bench.programs('tuning')) {
    bench.log(`running ${source.name}`);
    const [greedy, ...ours] = await timeBuilds(bench, source);
    const own = ours.map((times) => times.map((time, run) => time / greedy[run]));
    const microseconds = greedy.map((time) => time * 1e6);
    ratios.push(own);
    rows.push([source.name, range(microseconds, 0), ...own.map(withSpread)]);
  }
  const means = presets.map((_, preset) =>
    Array.from({ length: runs }, (_, run) => geometricMean(ratios.map((own) => own[preset][run]))),
  );
  rows.push(['**geometric mean**', '', ...means.map(withSpread)]);
  const method =
    `The time of one call of \`main\` at \`-${level}\`, the C library included, as a ratio to greedy's: the median and ` +
    `the range of ${runs} runs of ${RUN_SECONDS} s each, with the builds taking turns.`;
  return section('Run time on x86-64', method, table(['Program', 'greedy (µs)', ...presets], rows));
}
