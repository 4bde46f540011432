import { presetNames } from '@spillway/pipeline';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import type { Selection } from './bench.js';
import { findPrograms } from './programs.js';
import { benchmarkedMachines, FIGURES, machines, type MachineName } from './toolchain/index.js';

const LEVELS = ['O1', 'O2', 'O3', 'Os', 'Oz'];

const OPTIONS = {
  programs: { type: 'string' },
  targets: { type: 'string' },
  presets: { type: 'string', default: 'balanced' },
  level: { type: 'string', default: 'O2' },
  set: { type: 'string', multiple: true },
  worst: { type: 'string', default: '0' },
  by: { type: 'string', default: 'instructions' },
  'from-source': { type: 'boolean', default: false },
  jobs: { type: 'string', default: `${availableParallelism()}` },
  runs: { type: 'string', default: '3' },
  instructions: { type: 'string', default: '1000000' },
  spillway: { type: 'string', default: 'dist/spillway.js' },
  cache: { type: 'string', default: process.env.SPILLWAY_BENCH_CACHE || 'dist/bench/cache' },
  help: { type: 'boolean', default: false },
} as const;

export const OPTIONS_HELP = `  --programs A,B    programs by name, .c or .cpp files, or the sets core and tuning
  --targets A,B     default: rv32e and x86-64 for times, and for counts
                    ${benchmarkedMachines.join(', ')}
  --presets A,B     any of ${presetNames.join(', ')} (default: ${OPTIONS.presets.default})
  --level LEVEL     one of ${LEVELS.join(', ')}, for builds through spillway cc (default: ${OPTIONS.level.default})
  --set NAME=VALUE  give spillway cc the option --spillway-NAME=VALUE; may be repeated
  --worst N         name each program's N functions that lose most
  --by FIGURE       for --worst and the table by program: ${FIGURES.join(', ')} (default: the first)
  --from-source     build in one step, not from the cached bitcode
  --jobs N          builds at once, where only counts are taken (default: one for each core)
  --runs N          how often a time is taken for its range (default: ${OPTIONS.runs.default})
  --instructions N  the largest function of the growth section (default: ${OPTIONS.instructions.default})
  --spillway FILE   the bundled command (default: ${OPTIONS.spillway.default})
  --cache FOLDER    where builds and counts are kept (default: $SPILLWAY_BENCH_CACHE, or dist/bench/cache)`;

export interface CommandLine {
  readonly help: boolean;
  readonly words: string[];
  readonly selection: Omit<Selection, 'scratch' | 'compiler'>;
}

export function among<Name extends string>(names: readonly string[], known: readonly Name[]): Name[] {
  const unknown = names.find((name) => !known.includes(name as Name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not one of ${known.join(', ')}`);
  return names as Name[];
}

export function readCommandLine(args: string[]): CommandLine {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const atLeast = (least: number, name: 'worst' | 'jobs' | 'runs' | 'instructions'): number => {
    const number = Number(values[name]);
    if (!Number.isInteger(number) || number < least) throw new Error(`--${name} takes a whole number from ${least} up`);
    return number;
  };
  const [programs, targets] = [values.programs?.split(','), values.targets?.split(',')];
  return {
    help: values.help,
    words: positionals,
    selection: {
      programs: programs && findPrograms(programs),
      targets: targets && among(targets, Object.keys(machines) as MachineName[]),
      presets: among(values.presets.split(','), presetNames),
      level: among([values.level], LEVELS)[0],
      settings: (values.set ?? []).map((setting) => `--spillway-${setting}`),
      worst: atLeast(0, 'worst'),
      by: among([values.by], FIGURES)[0],
      fromSource: values['from-source'],
      jobs: atLeast(1, 'jobs'),
      runs: atLeast(1, 'runs'),
      instructions: atLeast(10_000, 'instructions'),
      spillway: values.spillway,
      cache: values.cache,
      objects: 'dist/bench/objects',
    },
  };
}
