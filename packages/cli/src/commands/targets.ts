import { allocatableRegisters, classMembers, registersOf, type Register } from '@spillway/ir';
import { placeName, unitsFrom } from '@spillway/ir/internal';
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

function list(): string {
  const countsOf = (target: TargetTable): string =>
    target.banks.map(({ name }, bank) => `${allocatableRegisters(target, bank).length} ${name}`).join(', ');
  const rows = builtinTargets.map((target) => [target.name, countsOf(target), target.description]);
  return formatColumns([['target', 'allocatable', 'description'], ...rows]);
}

function describe(target: TargetTable): string {
  const { name, description, banks, classes, conventions, costs, llvm } = target;
  const allocatable = new Set(banks.flatMap((_, bank) => allocatableRegisters(target, bank)));
  const usable = (places: readonly Register[], units = 1): string =>
    places
      .filter((first) => unitsFrom(first, units).every((unit) => allocatable.has(unit)))
      .map((first) => placeName(target, first, units))
      .join(' ');
  return [
    `${name}: ${description}\n`,
    formatColumns([
      ['bank', 'allocatable, in order of preference'],
      ...banks.map((bank, index) => [bank.name, usable(allocatableRegisters(target, index))]),
    ]),
    formatColumns(
      [
        ['class', 'bank', 'bytes', 'members'],
        ...classes.map(({ name, bank, size, units }, registerClass) => [
          name,
          banks[bank].name,
          `${size}`,
          usable(classMembers(target, registerClass), units),
        ]),
      ],
      [2],
    ),
    formatColumns([
      ['convention', 'callee-saved'],
      ...conventions.map(({ name, calleeSaved }) => [name, usable(registersOf(target, calleeSaved))]),
    ]),
    `costs: ${Object.entries(costs)
      .map((entry) => entry.join(' '))
      .join(', ')}\nformats: ${llvm && !llvm.pluginOnly ? '.sir, .mir' : '.sir'}\n`,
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
