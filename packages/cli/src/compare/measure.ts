/** Compiles files with one allocator, and measures the finished code. The plugin's survey is the same for all. */
import { InputError } from '@spillway/ir';
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { OwnOptions } from '../cc/own-options.js';
import { machineCodeAction, planJobs, valuesOf, type Job } from '../cc/plan.js';
import { pluginFlags } from '../cc/plugin-flags.js';
import { runClang } from '../cc/run-clang.js';
import { JobFailure, UsageError } from '../errors.js';
import { readJsonLines } from '../io/json-lines.js';

export interface Measures {
  readonly bytes: number;
  readonly frame: number;
  /** Estimates for one call, by LLVM's block frequencies. */
  readonly instructions: number;
  readonly accesses: number;
}

export interface MeasuredFunction extends Measures {
  readonly file: string;
  readonly symbol: string;
  readonly name: string;
}

export interface Bench {
  readonly clang: string;
  readonly nm: string;
  readonly plugin: string;
  readonly scratch: string;
}

/** The options of a job that name a file beside the object. Nothing of the user's may be written. */
const SIDE_OUTPUTS = new Set([
  '-dependency-file',
  '-split-dwarf-output',
  '-stack-usage-file',
  '-opt-record-file',
  '-serialize-diagnostic-file',
]);
const JOINED_SIDE_OUTPUTS = /^(-ftime-trace=|-coverage-notes-file=|-stats-file=)/;

/** Clang's jobs that generate code, so that inputs and options mean what they mean to clang. */
export async function planCompilations({ clang, scratch }: Bench, args: readonly string[]): Promise<Job[]> {
  const kept = args.filter((word, index) => word !== '-o' && args[index - 1] !== '-o');
  const all = ['-c', '-Qunused-arguments', ...kept];
  const plan = planJobs(clang, all, scratch);
  if (!plan) throw new JobFailure((await runClang(clang, ['-fsyntax-only', ...all])).status || 1);
  const has = (pattern: RegExp): boolean => plan.jobs.some((job) => job.some((word) => pattern.test(word)));
  if (has(/^-flto=/)) throw new UsageError('with -flto the linker generates the code; compare without it');
  if (has(/^-save-temps/)) throw new UsageError('compare writes no files; drop -save-temps');
  const jobs = plan.jobs.filter(machineCodeAction);
  if (jobs.length === 0) throw new UsageError('these arguments make clang generate no code; name C or C++ files');
  if (jobs.some((job) => job.at(-1) === '-'))
    throw new UsageError('compare compiles each file several times, so it cannot read standard input');
  return jobs;
}

function sizesIn(nm: string, object: string): Map<string, number> {
  const { status, stdout, stderr } = spawnSync(nm, ['--defined-only', '--print-size', object], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new InputError(`${nm} cannot read the object: ${stderr}`);
  return new Map(
    Array.from(stdout.matchAll(/^\w+ (\w+) \w (.*)$/gm), ([, size, symbol]) => [symbol, parseInt(size, 16)]),
  );
}

/** Without `options`, LLVM allocates. */
export async function measure(bench: Bench, job: Job, options: OwnOptions | undefined): Promise<MeasuredFunction[]> {
  const [object, survey, side] = ['code.o', 'survey', 'side'].map((name) => join(bench.scratch, name));
  const [program, , ...given] = job.map((word, index) => {
    if (job[index - 1] === '-o') return object;
    if (SIDE_OUTPUTS.has(job[index - 1])) return side;
    return word === '-S' ? '-emit-obj' : (JOINED_SIDE_OUTPUTS.exec(word)?.[0].concat(side) ?? word);
  });
  const [, ...allocator] = options ? pluginFlags('llc', bench.plugin, options) : ['', '-spillway-stand-by'];
  const own = [...allocator, `-spillway-survey=${survey}`].flatMap((option) => ['-mllvm', option]);
  rmSync(object, { force: true });
  writeFileSync(survey, '');
  // Clang's own compilation has shown the warnings.
  const { status } = await runClang(program, [
    '-cc1',
    '-load',
    bench.plugin,
    ...own,
    ...(options ? ['-w'] : []),
    ...given,
  ]);
  if (status !== 0) throw new JobFailure(status);
  const sizes = sizesIn(bench.nm, object);
  const file = job.at(-1)!;
  return readJsonLines<Omit<MeasuredFunction, 'file' | 'bytes'>>(survey).map((surveyed) => {
    const bytes = sizes.get(surveyed.symbol);
    if (bytes === undefined)
      throw new InputError(
        `${file}: the object for ${valuesOf(job, '-triple')} gives no size for ${surveyed.name}; compare needs ELF`,
      );
    return { file, ...surveyed, bytes };
  });
}
