import { Command, CommanderError } from 'commander';
import manifest from '@spillway/cli/package.json' with { type: 'json' };
import { ExitCode, InternalFault, isOutOfMemory, isRefusal, JobFailure, OUT_OF_MEMORY, UsageError } from './errors.js';
import { takeOverProcess } from './own-process.js';

const HELP = `
Examples:
  spillway cc -O2 main.c -o main               compile C with Spillway as the allocator
  spillway compare -O2 main.c                  see what it would gain or lose
  spillway allocate input.mir -o output.mir    allocate LLVM's machine IR
  spillway solve problem.json                  solve a bare spill problem
  spillway targets rv32e                       describe a target

Exit status: 0 done, 1 input refused, 2 wrong usage, 70 a fault in Spillway.`;

type AddCommand = (program: Command) => void;

/** Only the command that is named is loaded, since a build starts one for every file. */
const COMMANDS: Record<string, () => Promise<AddCommand>> = {
  allocate: async () => (await import('./commands/allocate.js')).addAllocateCommand,
  cc: async () => (await import('./commands/cc.js')).addCcCommand,
  'c++': async () => (await import('./commands/cc.js')).addCxxCommand,
  compare: async () => (await import('./commands/compare.js')).addCompareCommand,
  report: async () => (await import('./commands/report.js')).addReportCommand,
  flags: async () => (await import('./commands/flags.js')).addFlagsCommand,
  server: async () => (await import('./commands/server.js')).addServerCommand,
  solve: async () => (await import('./commands/solve.js')).addSolveCommand,
  targets: async () => (await import('./commands/targets.js')).addTargetsCommand,
  describe: async () => (await import('./commands/describe.js')).addDescribeCommand,
  'new-target': async () => (await import('./commands/new-target.js')).addNewTargetCommand,
};

async function createProgram(name: string): Promise<Command> {
  const program = new Command('spillway')
    .description('An SSA register allocator: spill everywhere, then tree scan.')
    .version(manifest.version)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('(add --help for usage)')
    .addHelpText('after', HELP);
  for (const load of Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]] : Object.values(COMMANDS))
    (await load())(program);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.Success : ExitCode.Usage;
  if (error instanceof JobFailure) return error.status;
  if (error instanceof UsageError || isRefusal(error)) {
    console.error(`spillway: ${error.message}`);
    return error instanceof UsageError ? ExitCode.Usage : ExitCode.Refused;
  }
  if (isOutOfMemory(error)) {
    console.error(`spillway: ${OUT_OF_MEMORY}`);
    return ExitCode.Refused;
  }
  const detail = error instanceof InternalFault ? error.message : error instanceof Error ? error.stack : String(error);
  console.error(`spillway: internal fault: ${detail}`);
  return ExitCode.Fault;
}

function ignore(): void {}

/** Runs the command with these arguments and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  // Whoever writes to these streams hears of a failure through the callback.
  for (const stream of [process.stdout, process.stderr]) stream.off('error', ignore).on('error', ignore);
  try {
    await (await createProgram(args[0])).parseAsync(args, { from: 'user' });
    return ExitCode.Success;
  } catch (error) {
    return report(error);
  }
}

/** Runs the command as the whole of this process. */
export async function runAsProcess(args: readonly string[] = process.argv.slice(2)): Promise<void> {
  takeOverProcess();
  process.exitCode = await main(args);
}
