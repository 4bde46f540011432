import { InputError } from '@spillway/ir';
import { presetNames } from '@spillway/pipeline';
import type { Command } from 'commander';
import { findTool } from '../cc/find-llvm.js';
import { takeOwnOptions, type OwnOptions } from '../cc/own-options.js';
import { findToolchain } from '../cc/plugin-cache.js';
import { NO_HEADERS } from '../cc/run-cc.js';
import { measure, planCompilations, type MeasuredFunction } from '../compare/measure.js';
import { formatComparison, type Comparison } from '../compare/tables.js';
import { UsageError } from '../errors.js';
import { withScratch } from '../io/scratch.js';
import { writeOutputs } from '../io/write-outputs.js';

const FUNCTIONS_LISTED = 5;

const HELP = `
Every argument goes to clang, except --json and the options of spillway cc.
--spillway-preset=A,B chooses the presets. No file is written.

Examples:
  spillway compare -O2 -Iinclude src/*.c
  spillway compare --target=thumbv7em-none-eabi -Os --spillway-preset=balanced main.c`;

function presetsIn({ settings }: OwnOptions): readonly string[] {
  const presets = settings.get('preset')?.split(',') ?? presetNames;
  const unknown = presets.find((name) => !presetNames.some((own) => own === name));
  if (unknown !== undefined)
    throw new UsageError(`unknown preset "${unknown}"; the presets are ${presetNames.join(', ')}`);
  return [...new Set(presets)];
}

async function compare(options: OwnOptions): Promise<Comparison> {
  const presets = presetsIn(options);
  const { clang, plugin } = await findToolchain(options.llvmFolder);
  if (!plugin) throw new InputError(`${NO_HEADERS}, so the plugin cannot be built`);
  const nm = findTool('llvm-nm', options.llvmFolder);
  return withScratch(async (scratch) => {
    const bench = { clang, nm, plugin, scratch };
    const jobs = await planCompilations(bench, options.others);
    if (!jobs.some((job) => job.some((word) => /^-O[^0]/.test(word))))
      console.error(
        'spillway: note: without -O2 or the like, variables stay in memory and an allocator has little to do',
      );
    const comparison = new Map<string, MeasuredFunction[]>();
    for (const preset of [undefined, ...presets]) {
      const own =
        preset === undefined ? undefined : { ...options, settings: new Map(options.settings).set('preset', preset) };
      const measured = [];
      for (const job of jobs) measured.push(await measure(bench, job, own));
      comparison.set(preset ?? 'clang', measured.flat());
    }
    return comparison;
  });
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('compile files with clang and with each preset, and compare size, stack frames and estimated cost')
    .argument('[arguments...]', "clang's options and input files")
    .helpOption(false)
    .allowUnknownOption()
    .passThroughOptions()
    .addHelpText('after', HELP)
    .action(async () => {
      const args = program.args.slice(1);
      if (args.length === 0 || args[0] === '--help' || args[0] === '-h') command.help();
      const options = takeOwnOptions(args.filter((word) => word !== '--json'));
      if (options.report !== undefined) throw new UsageError('only spillway cc writes a report');
      const comparison = await compare(options);
      const text = args.includes('--json')
        ? `${JSON.stringify(Object.fromEntries(comparison), null, 2)}\n`
        : formatComparison(comparison, FUNCTIONS_LISTED);
      await writeOutputs([{ path: '-', chunks: [text] }]);
    });
}
