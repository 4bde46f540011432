import type { Command } from 'commander';

const EXAMPLES = `
Examples:
  spillway new-target dsp                make the package in ./dsp
  spillway new-target ../targets/dsp     or anywhere else
  spillway allocate dsp/example.sir --target ./dsp`;

export function addNewTargetCommand(program: Command): void {
  program
    .command('new-target')
    .description('start a package for a machine of your own: a description, its table and a conformance test')
    .argument('<name>', "the target's name, or the path of a new folder that ends in it")
    .addHelpText('after', EXAMPLES)
    .action(async (folder: string) => (await import('../new-target/scaffold.js')).scaffoldTarget(folder));
}
