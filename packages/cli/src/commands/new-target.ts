import type { Command } from 'commander';
import { UsageError } from '../errors.js';
import { addProcessorOptions, type ProcessorOptions } from './describe.js';

const EXAMPLES = `
Examples:
  spillway new-target dsp                  make the package in ./dsp
  spillway new-target ../targets/dsp       or anywhere else
  spillway new-target msp --triple msp430  start from LLVM's registers
  spillway allocate dsp/example.sir --target ./dsp`;

async function newTarget(
  folder: string,
  { triple, ...processor }: ProcessorOptions & { triple?: string },
): Promise<void> {
  const [stray] = Object.keys(processor);
  if (triple === undefined && stray) throw new UsageError(`--${stray} needs --triple`);
  const { scaffoldTarget } = await import('../new-target/scaffold.js');
  await scaffoldTarget(folder, triple === undefined ? undefined : { triple, ...processor });
}

export function addNewTargetCommand(program: Command): void {
  const command = program
    .command('new-target')
    .description('start a package for a machine of your own: a description, its table and a conformance test')
    .argument('<name>', "the target's name, or the path of a new folder that ends in it")
    .option('--triple <triple>', 'start from the description that `spillway describe` writes');
  addProcessorOptions(command).addHelpText('after', EXAMPLES).action(newTarget);
}
