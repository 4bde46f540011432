import type { BankInfo, RegisterMask, RegisterSet } from '@spillway/ir';
import { builtinTargets, type TargetTable } from '@spillway/target-descriptions';
import type { Command } from 'commander';
import { formatColumns } from '../io/columns.js';
import { writeOutputs } from '../io/write-outputs.js';
import { resolveTarget } from '../targets/resolve-target.js';

const EXAMPLES = `
Examples:
  spillway targets             list the built-in targets
  spillway targets x86-64      show one's registers, classes and conventions
  spillway targets dsp.yaml    check and show a description of your own`;

function namesIn(bank: BankInfo, mask: RegisterMask): string[] {
  return bank.registers.filter((_, bit) => mask & (1 << bit));
}

function list(): string {
  const registersOf = ({ banks }: TargetTable): string =>
    banks.map((bank) => `${namesIn(bank, bank.allocatable).length} ${bank.name}`).join(', ');
  const rows = builtinTargets.map((target) => [target.name, registersOf(target), target.description]);
  return formatColumns([['target', 'allocatable', 'description'], ...rows]);
}

function describe({ name, description, banks, classes, conventions, costs, llvm }: TargetTable): string {
  const usable = (bank: number, mask: RegisterMask): string[] => namesIn(banks[bank], mask & banks[bank].allocatable);
  const usableIn = (set: RegisterSet): string => set.flatMap((mask, bank) => usable(bank, mask)).join(' ');
  return [
    `${name}: ${description}\n`,
    formatColumns([
      ['bank', 'allocatable, in order of preference'],
      ...banks.map((bank, index) => [bank.name, usable(index, -1).join(' ')]),
    ]),
    formatColumns(
      [
        ['class', 'bank', 'bytes', 'members'],
        ...classes.map(({ name, bank, size, members }) => [
          name,
          banks[bank].name,
          `${size}`,
          usable(bank, members).join(' '),
        ]),
      ],
      [2],
    ),
    formatColumns([
      ['convention', 'callee-saved'],
      ...conventions.map(({ name, calleeSaved }) => [name, usableIn(calleeSaved)]),
    ]),
    `costs: ${Object.entries(costs)
      .map((entry) => entry.join(' '))
      .join(', ')}\nformats: ${llvm ? '.sir, .mir' : '.sir'}\n`,
  ].join('\n');
}

export function addTargetsCommand(program: Command): void {
  program
    .command('targets')
    .description('list the built-in targets, or describe one')
    .argument('[target]', 'a built-in name, a package, a module or a description file')
    .option('--json', 'print the whole tables as JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (name: string | undefined, { json }: { json?: boolean }) => {
      const target = name === undefined ? undefined : await resolveTarget(name);
      const text = json ? `${JSON.stringify(target ?? builtinTargets, null, 2)}\n` : target ? describe(target) : list();
      await writeOutputs([{ path: '-', chunks: [text] }]);
    });
}
