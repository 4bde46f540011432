import { objectives, passesFor, presetNames, solverNames, techniques } from '@spillway/pipeline';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { runAllocate } from '../allocate/run-allocate.js';
import { parseJobs, parsePositive } from './numbers.js';

const EXAMPLES = `
Examples:
  llc-22 -O2 -no-x86-call-frame-opt a.ll -stop-after=machine-scheduler -o a.mir
  spillway allocate a.mir -o allocated.mir
  spillway allocate a.mir -o allocated.mir --preset aggressive --jobs 4 --stats a.json
  spillway allocate a.mir -o allocated.mir --report a.html
  spillway allocate a.mir --summary --spiller few-registers-dp,greedy
  spillway allocate a.mir --summary --function main --export-problem main.lp
  spillway allocate filter.sir --target dsp.yaml --print-after spill`;

/** An option that takes names with commas between them, and may be repeated. */
function listOption(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, `${description}: ${choices.join(', ')}`).argParser((text, earlier: string[] = []) => {
    const names = text.split(',').map((name) => name.trim());
    if (!names.every((name) => choices.includes(name)))
      throw new InvalidArgumentError(`The choices are ${choices.join(', ')}.`);
    return [...earlier, ...names];
  });
}

export function addAllocateCommand(program: Command): void {
  const passNames = passesFor().map(({ name }) => name);
  program
    .command('allocate')
    .description('allocate the registers of every function in a .mir or .sir file')
    .argument('<file>', 'LLVM 22 MIR or .sir text; - is standard input')
    .option(
      '-o, --output <file>',
      'where the allocated code goes (default: standard output, unless another option writes there)',
    )
    .option(
      '--target <target>',
      "a built-in name, a package, a module or a description file (default: the input's own)",
    )
    .addOption(new Option('--preset <name>', 'time against quality').choices(presetNames).default('balanced'))
    .addOption(
      listOption('--spiller <names>', 'choose spills with the first of these that does not refuse', solverNames),
    )
    .option('--effort <factor>', "scale the solvers' budget of work (default: 1)", parsePositive)
    .option(
      '--seconds <limit>',
      'stop each integer program after this long; the output then depends on the machine',
      parsePositive,
    )
    .addOption(
      new Option('--objective <name>', "what to save most of; by default each function's own, or speed").choices(
        objectives,
      ),
    )
    .addOption(listOption('--disable <techniques>', 'turn off any of', techniques))
    .option('--no-check', 'skip the checker')
    .option('-j, --jobs <n>', 'use up to this many threads; the output is the same', parseJobs, 1)
    .option('--summary', 'print a table of the functions')
    .option('--stats <file>', 'write costs, bounds and times as JSON')
    .option('--report <file>', 'write an HTML page that shows why each value was spilled')
    .addOption(listOption('--print-after <passes>', 'show the state on standard error after any of', passNames))
    .option(
      '--export-problem <file>',
      "write a function's spill problem: in LP format to a .lp file, otherwise as JSON",
    )
    .option('--function <name>', 'the function for --print-after, --report and --export-problem')
    .option('--bank <name>', 'the register bank for --export-problem (default: the first in use)')
    .addHelpText('after', EXAMPLES)
    .action(runAllocate);
}
