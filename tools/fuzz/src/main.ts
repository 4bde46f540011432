import { mirTextMachines, missingTools, type MachineName } from '@spillway/bench/toolchain';
import { loadSolvers, presetNames, solverNames, techniques } from '@spillway/pipeline';
import { Command, InvalidArgumentError, Option } from 'commander';
import { runCampaign, type CampaignOptions, type Outcome } from './campaign.js';
import { csmithCase, type CsmithOptions } from './csmith.js';
import { FEATURES, functionCase, type FunctionOptions } from './functions.js';
import { loadReaders, readerCase } from './readers.js';
import { replay } from './replay.js';
import type { Settings } from './settings.js';

const MAIN_TARGETS: MachineName[] = ['rv32e', 'rv32i', 'i386', 'x86-64'];

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

const program = new Command('npm run fuzz --');
const presets = (): Option => new Option('--presets <names...>').choices(presetNames).default(presetNames);
const spiller = (): Option => new Option('--spiller <name>').choices(solverNames);

function campaign<Options>(
  name: string,
  count: number,
  prepare: (options: Options) => Promise<(seed: number) => Outcome | Promise<Outcome>>,
): Command {
  return program
    .command(name, { isDefault: name === 'functions' })
    .option('--from <seed>', 'the first seed', wholeNumber, 0)
    .option('--count <cases>', 'how many seeds', wholeNumber, count)
    .option('--max-failures <cases>', 'stop after this many', wholeNumber, 10)
    .option('--out <folder>', 'where failures are saved', 'dist/fuzz-failures')
    .action(async (options: Options & CampaignOptions) => {
      if ((await runCampaign(name, options, await prepare(options))) > 0) process.exitCode = 1;
    });
}

campaign('functions', 200_000, async (options: FunctionOptions) => (seed) => functionCase(seed, options))
  .description('random functions on random targets, held to the checker and the interpreter')
  .addOption(presets())
  .addOption(spiller())
  .addOption(
    new Option('--features <names...>', 'what else some of the cases have').choices(FEATURES).default(FEATURES),
  )
  .option('--size <instructions>', 'about how large each function is', wholeNumber);

campaign('readers', 20_000, async () => {
  const readers = await loadReaders(process.cwd());
  return (seed) => readerCase(seed, readers);
}).description('mutated .sir, problem, description and MIR files');

campaign('csmith', 600, async (options: CsmithOptions) => {
  if (missingTools().length > 0) program.error(`Install these first: ${missingTools().join(', ')}`);
  return (seed) => csmithCase(seed, options);
})
  .description("Csmith programs through LLVM, compared with greedy's build")
  .addOption(presets())
  .addOption(new Option('--targets <names...>').choices(mirTextMachines).default(MAIN_TARGETS))
  .addOption(new Option('--levels <levels...>').choices(['O1', 'O2', 'O3', 'Os']).default(['O1', 'O2', 'Os']))
  .option('--max-funcs <count>', 'the most functions in a program; fewer make a case quicker')
  .option(
    '--cflags <flags>',
    'more flags for clang, as in --cflags="-g -fPIC"',
    (text) => text.split(' '),
    [] as string[],
  )
  .option('--every-build', 'build each program for every target and level, not for one pair');

program
  .command('replay <file.sir>')
  .description('allocate a saved failure, print the result and judge it')
  .addOption(new Option('--preset <name>').choices(presetNames).default('balanced'))
  .addOption(spiller())
  .addOption(new Option('--disable <technique>').choices(techniques))
  .action((path: string, options: Settings) => replay(path, options, console.log));

await loadSolvers();
await program.parseAsync();
