import type { Command } from 'commander';
import type { MachineChoice } from '../describe/ask-llvm.js';
import { writeOutputs } from '../io/write-outputs.js';

const EXAMPLES = `
Examples:
  spillway describe msp430 -o msp430.yaml
  spillway cc --target=msp430 --spillway-target=msp430.yaml -O2 -c main.c
  spillway describe riscv64 --features +m,+d --abi lp64d`;

export type ProcessorOptions = Omit<MachineChoice, 'triple'>;

export function addProcessorOptions(command: Command): Command {
  return command
    .option('--cpu <name>', "the processor, as llc's -mcpu")
    .option('--features <list>', "features to add or take away, as llc's -mattr: +a,-b")
    .option('--abi <name>', "the ABI, as llc's -target-abi");
}

async function describe(triple: string, options: ProcessorOptions & { output: string; json?: boolean }): Promise<void> {
  const { askLlvm } = await import('../describe/ask-llvm.js');
  const { writeDescription } = await import('../describe/write-description.js');
  const choice = { ...options, triple };
  const facts = await askLlvm(choice);
  const name = [triple.split('-')[0], options.cpu].filter(Boolean).join('-');
  const text = options.json ? `${JSON.stringify(facts)}\n` : writeDescription(facts, choice, name);
  await writeOutputs([{ path: options.output, chunks: [text] }]);
}

export function addDescribeCommand(program: Command): void {
  addProcessorOptions(program.command('describe'))
    .description("write a machine description from LLVM's register tables")
    .argument('<triple>', 'the machine, as LLVM names it')
    .option('-o, --output <file>', 'where the description goes', '-')
    .option('--json', "print LLVM's tables themselves")
    .addHelpText('after', EXAMPLES)
    .action(describe);
}
