import { Command, CommanderError } from 'commander';
import manifest from '@spillway/cli/package.json' with { type: 'json' };
import { claimProcess } from './allocate/engine.js';
import { addAllocateCommand } from './commands/allocate.js';
import { addCcCommand } from './commands/cc.js';
import { addNewTargetCommand } from './commands/new-target.js';
import { addSolveCommand } from './commands/solve.js';
import { addTargetsCommand } from './commands/targets.js';
import { ExitCode, InternalFault, isRefusal, JobFailure, UsageError } from './errors.js';

const HELP = `
Examples:
  spillway cc -O2 main.c -o main               compile C with Spillway as the allocator
  spillway allocate input.mir -o output.mir    allocate LLVM's machine IR
  spillway solve problem.json                  solve a bare spill problem
  spillway targets rv32e                       describe a target

Exit status: 0 done, 1 input refused, 2 wrong usage, 70 a fault in Spillway.`;

function createProgram(): Command {
  const program = new Command('spillway')
    .description('An SSA register allocator: spill everywhere, then tree scan.')
    .version(manifest.version)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('(add --help for usage)')
    .addHelpText('after', HELP);
  addAllocateCommand(program);
  addCcCommand(program);
  addSolveCommand(program);
  addTargetsCommand(program);
  addNewTargetCommand(program);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.Success : ExitCode.Usage;
  if (error instanceof JobFailure) return error.status;
  if (error instanceof UsageError || isRefusal(error)) {
    console.error(`spillway: ${error.message}`);
    return error instanceof UsageError ? ExitCode.Usage : ExitCode.Refused;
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
    await createProgram().parseAsync(args, { from: 'user' });
    return ExitCode.Success;
  } catch (error) {
    return report(error);
  }
}

/** Runs the command as the whole of this process. */
export async function runAsProcess(): Promise<void> {
  claimProcess();
  process.exitCode = await main(process.argv.slice(2));
}
