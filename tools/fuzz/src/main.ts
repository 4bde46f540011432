import { benchmarkedMachines, machines, missingTools } from '@spillway/bench/toolchain';
import { loadSolvers, presetNames, solverNames, techniques } from '@spillway/pipeline';
import { Command, InvalidArgumentError, Option } from 'commander';
import { runCampaign, type CampaignOptions, type Outcome } from './campaign.js';
import type { BuildOptions } from './compiler.js';
import { csmithCase, type CsmithOptions } from './csmith.js';
import { FEATURES, functionCase, type FunctionOptions } from './functions.js';
import { GOOGLETEST_SOURCE, testGoogletest, type GoogletestOptions } from './googletest.js';
import { programCase, type ProgramOptions } from './programs/program-case.js';
import { loadReaders, readerCase } from './readers.js';
import { replay } from './replay.js';
import { TRIALS, tryServer, type ServerOptions } from './server/trials.js';
import type { Settings } from './settings.js';
import { stressCase } from './stress.js';
import { findTorturePrograms, GCC_SOURCE, TORTURE_PROGRAMS, tortureCase } from './torture.js';

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

const program = new Command('npm run fuzz --');
const presets = (): Option => new Option('--presets <names...>').choices(presetNames).default(presetNames);
const spiller = (): Option => new Option('--spiller <name>').choices(solverNames);

const spillway = (): Option => new Option('--spillway <file>', 'the bundled command').default('dist/spillway.js');

/** `packages` are Debian's, each with a command or a file that shows it to be installed. By default, the toolchain. */
function needs(packages?: Record<string, string[]>): void {
  const missing = missingTools(packages);
  if (missing.length > 0) program.error(`Install these first: ${missing.join(' ')}`);
}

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

function throughLlvm<Options extends BuildOptions>(...args: Parameters<typeof campaign<Options>>): Command {
  return campaign(...args)
    .hook('preAction', () => needs())
    .addOption(presets())
    .addOption(new Option('--targets <names...>').choices(Object.keys(machines)).default(benchmarkedMachines))
    .addOption(
      new Option('--levels <levels...>').choices(['O0', 'O1', 'O2', 'O3', 'Os', 'Oz']).default(['O1', 'O2', 'Oz']),
    )
    .option(
      '--cflags <flags>',
      'more flags for clang, as in --cflags="-g -fPIC"',
      (text) => text.split(' '),
      [] as string[],
    )
    .addOption(spillway())
    .option('--mir-text', 'take the route through MIR text, without exceptions or asm goto');
}

throughLlvm('programs', 2000, async (options: ProgramOptions) => (seed) => programCase(seed, options))
  .description("generated C and C++ programs with all that Csmith leaves out, compared with clang's build at -O0")
  .option('--no-shrink', 'save a failing program whole');

throughLlvm('csmith', 1000, async (options: CsmithOptions) => {
  needs({ csmith: ['csmith'], 'libcsmith-dev': ['/usr/include/csmith'] });
  return (seed) => csmithCase(seed, options);
})
  .description("Csmith's programs, compared with clang's build at -O0")
  .option('--max-funcs <count>', 'the most functions in a program; fewer make a case quicker');

throughLlvm('stress', 1000, async (options: BuildOptions) => (seed) => stressCase(seed, options)).description(
  "llvm-stress modules, under LLVM's machine verifier",
);

throughLlvm('torture', TORTURE_PROGRAMS, async (options: BuildOptions) => {
  needs({ 'gcc-12-source': [GCC_SOURCE] });
  const programs = await findTorturePrograms();
  return (seed) => tortureCase(seed, programs, options);
}).description("GCC's gcc.c-torture/execute; a seed is a program's number");

program
  .command('googletest')
  .description('googletest and its own tests, built by CMake with spillway c++')
  .addOption(spillway())
  .option('--mock', 'googlemock and its tests too')
  .action((options: GoogletestOptions) => {
    needs();
    needs({ googletest: [GOOGLETEST_SOURCE], cmake: ['cmake'], 'ninja-build': ['ninja'], python3: ['python3'] });
    if (!testGoogletest(options)) process.exitCode = 1;
  });

program
  .command('server')
  .description('the server under load and faults')
  .addOption(spillway())
  .addOption(new Option('--trials <names...>').choices(Object.keys(TRIALS)).default(Object.keys(TRIALS)))
  .option('--files <count>', 'for the trial of memory; the others take a share', wholeNumber, 10_000)
  .action((options: ServerOptions) => {
    needs();
    return tryServer(options, console.log);
  });

program
  .command('replay <file.sir>')
  .description('allocate a saved failure, print the result and judge it')
  .addOption(new Option('--preset <name>').choices(presetNames).default('balanced'))
  .addOption(spiller())
  .addOption(new Option('--disable <technique>').choices(techniques))
  .action((path: string, options: Settings) => replay(path, options, console.log));

await loadSolvers();
await program.parseAsync();
