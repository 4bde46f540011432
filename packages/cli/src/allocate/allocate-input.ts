import { InputError, type Objective } from '@spillway/ir';
import type { Preset, Technique } from '@spillway/pipeline';
import type { TargetTable } from '@spillway/target-descriptions';
import { UsageError } from '../errors.js';
import type { Input } from '../io/read-input.js';
import type { Output } from '../io/write-outputs.js';
import type { Settings } from './allocate-function.js';
import { allocateModule } from './allocate-module.js';
import { tuneEngine } from './engine.js';
import { exportProblem } from './export-problem.js';
import { saveFault } from './fault.js';
import { readModule } from './formats.js';
import { idleOptionNotices } from './idle-options.js';
import { formatReport } from './report.js';
import { formatStats, formatSummary } from './statistics.js';

export interface AllocateFlags {
  readonly output?: string;
  readonly target?: string;
  readonly preset: Preset;
  readonly spiller?: readonly string[];
  readonly objective?: Objective;
  readonly effort?: number;
  readonly seconds?: number;
  readonly disable?: readonly Technique[];
  readonly check: boolean;
  readonly jobs: number;
  readonly stats?: string;
  readonly report?: string;
  readonly summary?: boolean;
  readonly printAfter?: readonly string[];
  readonly function?: string;
  readonly exportProblem?: string;
  readonly bank?: string;
}

/** One run of `spillway allocate`, as plain data. */
export interface Run {
  readonly input: Input;
  readonly target: TargetTable | undefined;
  readonly outputPath: string | undefined;
  readonly flags: AllocateFlags;
}

/** All that the run is to write. */
export async function allocateInput({ input, target, outputPath, flags }: Run): Promise<Output[]> {
  const { preset, objective, spiller, effort, seconds, disable, check } = flags;
  const module = readModule(input, target, flags.report !== undefined);
  if (flags.function !== undefined && !module.functionNames.includes(flags.function)) {
    throw new UsageError(`${input.name} has no function "${flags.function}"`);
  }
  const outputs: Output[] = [];
  if (flags.exportProblem !== undefined) {
    const format = /\.lp$/i.test(flags.exportProblem) ? 'lp' : 'json';
    outputs.push({ path: flags.exportProblem, chunks: [exportProblem(module, format, flags.function, flags.bank)] });
  }

  const bound = flags.summary || (flags.stats ?? flags.report) !== undefined;
  const settings: Settings = {
    fileName: input.name,
    target: module.target,
    options: { preset, objective, spiller, effort, seconds, disable, check, bound },
    printAfter: flags.printAfter ?? [],
    report: flags.report !== undefined,
    printedFunction: flags.function,
  };
  for (const notice of idleOptionNotices(settings.options, '--')) console.error(`spillway: warning: ${notice}`);
  await tuneEngine(module.functionSizes, settings.options);
  const results = await allocateModule(module, settings, flags.printAfter ? 1 : flags.jobs);
  if (!Array.isArray(results)) {
    throw results.kind === 'fault' ? saveFault(results, flags) : new InputError(results.message);
  }

  const stats = results.map((result) => result.stats);
  if (outputPath !== undefined)
    outputs.push({ path: outputPath, chunks: [module.header, ...results.map(({ output }) => output)] });
  if (flags.stats !== undefined) outputs.push({ path: flags.stats, chunks: [formatStats(settings, stats)] });
  if (flags.report !== undefined) outputs.push({ path: flags.report, chunks: [await formatReport(settings, results)] });
  if (flags.summary) outputs.push({ path: '-', chunks: [formatSummary(settings, stats)] });
  return outputs;
}
