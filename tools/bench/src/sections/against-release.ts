import type { Preset } from '@spillway/pipeline';
import { readFileSync } from 'node:fs';
import type { Bench } from '../bench.js';
import { section, table, type Row } from '../markdown.js';
import { loadLibrary, presentUrl, RELEASE, releaseUrl, type Library } from '../release.js';
import { geometricMean, inTurn, range, secondsOf, sum } from '../statistics.js';

const PRESETS = ['jit', 'balanced'] as const;
/** V8 has compiled what matters after this many instructions, however few the programs are. */
const WARM_UP_INSTRUCTIONS = 600_000;
/** A small program is repeated for about this many instructions, so that its time includes garbage collections. */
const LAP_INSTRUCTIONS = 40_000;

/** A program as one version reads it. */
interface Workload {
  readonly functions: number;
  readonly instructions: number;
  allocateAll(preset: Preset): void;
}

function workloadOf({ readMir, allocate, builtinTargets }: Library, mir: string): Workload {
  const module = readMir(readFileSync(mir, 'utf8'), { fileName: mir, targets: builtinTargets });
  const { target } = module;
  const functions = Array.from({ length: module.functionCount }, (_, index) => module.readFunction(index).fn);
  return {
    functions: functions.length,
    instructions: sum(functions.map((fn) => fn.instructionCount)),
    allocateAll: (preset) => functions.forEach((fn) => allocate(fn, target, { preset, check: false })),
  };
}

/** One run: the seconds of each version on each program. */
function timeRun(versions: readonly Workload[][], preset: Preset, run: number): number[][] {
  const seconds = versions.map((): number[] => []);
  versions[0].forEach(({ instructions }, program) => {
    const repeats = Math.ceil(LAP_INSTRUCTIONS / instructions);
    for (const [version, workloads] of inTurn([...versions.entries()], run)) {
      seconds[version].push(secondsOf(repeats, () => workloads[program].allocateAll(preset)) / repeats);
    }
  });
  return seconds;
}

function timeCells(versions: readonly Workload[][], preset: Preset, runs: number): string[] {
  for (const workloads of versions) {
    const rounds = Math.ceil(WARM_UP_INSTRUCTIONS / sum(workloads.map(({ instructions }) => instructions)));
    secondsOf(rounds, () => workloads.forEach((workload) => workload.allocateAll(preset)));
  }
  const results = Array.from({ length: runs }, (_, run) => timeRun(versions, preset, run));
  const milliseconds = versions.map((_, version) => results.map((seconds) => sum(seconds[version]) * 1000));
  return [
    ...milliseconds.map((times) => range(times, 0)),
    range(results.map(([release, present]) => sum(present) / sum(release))),
    range(results.map(([release, present]) => geometricMean(present.map((time, program) => time / release[program])))),
  ];
}

export async function againstReleaseSection(bench: Bench): Promise<string> {
  const { cache, runs } = bench.selection;
  const libraries = [await loadLibrary(await releaseUrl(cache)), await loadLibrary(await presentUrl())];
  const rows: Row[] = [];
  for (const target of bench.timedTargets) {
    const files: string[] = [];
    for (const source of bench.cPrograms('core')) files.push((await bench.program(source, target)).mir);
    const versions = libraries.map((library) => files.map((mir) => workloadOf(library, mir)));
    const functions = sum(versions[0].map((workload) => workload.functions));
    for (const preset of PRESETS) {
      bench.log(`timing ${preset} for ${target}`);
      rows.push([target, preset, functions, ...timeCells(versions, preset, runs)]);
    }
  }
  const method =
    `The time of \`allocate\` without the checker as a ratio to that of commit ${RELEASE}, over all functions and as the ` +
    `geometric mean of the programs: the range of ${runs} runs. Both versions read the same MIR text, are warm, and take ` +
    'turns on one thread.';
  const header = ['Target', 'Preset', 'Functions', 'Release (ms)', 'Present (ms)', 'Ratio', 'Geometric mean'];
  return section('Against the release', method, table(header, rows));
}
