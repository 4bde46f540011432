import { InputError } from '@spillway/ir';
import { findSolver, loadSolvers, solverNames } from '@spillway/pipeline';
import { HighsNotLoadedError, toLpFile } from '@spillway/spill-ilp';
import {
  type Classification,
  classify,
  evaluate,
  parseProblem,
  ProblemError,
  type SolveOptions,
  type SpillProblem,
  type SpillSolution,
  type SpillSolver,
  toAnswer,
} from '@spillway/spill-problem';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { UsageError } from '../errors.js';
import { readInput } from '../io/read-input.js';
import { checkWritable, fileBehind, type Output, writeOutputs } from '../io/write-outputs.js';
import { parsePositive } from './numbers.js';

interface SolveFlags extends SolveOptions {
  readonly algorithm: string;
  readonly registers?: number;
  readonly json?: boolean;
  readonly lp?: string;
}

const EXAMPLES = `
Examples:
  spillway solve problem.json                       explain the problem and solve it exactly
  spillway solve problem.json --registers 4 --json  solve it for four registers, for a script
  spillway solve problem.json --algorithm greedy    see what a heuristic finds
  spillway solve problem.json --lp problem.lp       also write the integer program for another solver

A problem:
  { "registers": 1, "parents": [null, 0, 1],
    "variables": [{ "name": "a", "weight": 3, "live": [0, 1, 2], "chads": [0, 2] }, { "name": "b", "live": [1] }] }`;

export function addSolveCommand(program: Command): void {
  program
    .command('solve')
    .description('choose the cheapest variables to spill in a spill-everywhere problem')
    .argument('<problem>', 'a JSON file, or - for standard input')
    .addOption(new Option('--algorithm <name>', 'the solver').choices(solverNames).default('auto'))
    .option('--registers <n>', "use this many registers, not the file's number", parseRegisters)
    .option('--json', 'print the answer as JSON')
    .option('--effort <factor>', "scale the solver's budget of work (default: 1)", parsePositive)
    .option(
      '--seconds <limit>',
      'stop the integer program after this long; the answer then depends on the machine',
      parsePositive,
    )
    .option('--lp <file>', 'also write the integer program in CPLEX LP format')
    .addHelpText('after', EXAMPLES)
    .action(async (path: string, flags: SolveFlags) => {
      try {
        await runSolve(path, flags);
      } catch (error) {
        throw error instanceof ProblemError ? new InputError(error.message) : error;
      }
    });
}

function parseRegisters(text: string): number {
  if (!/^\d{1,7}$/.test(text)) throw new InvalidArgumentError('Expected a whole number from 0 to 9999999.');
  return Number(text);
}

async function runSolve(path: string, flags: SolveFlags): Promise<void> {
  const { name, text } = await readInput(path);
  const given = parseProblem(text, name);
  const problem = { ...given, registers: flags.registers ?? given.registers };
  const outputs: Output[] = [];
  if (flags.lp !== undefined) {
    checkWritable(flags.lp);
    const file = fileBehind(flags.lp);
    if (file !== undefined && file === fileBehind(path)) throw new UsageError('--lp names the problem file itself');
    outputs.push({ path: flags.lp, chunks: [toLpFile(problem)] });
  }
  const solution = await solve(findSolver(flags.algorithm)!, problem, { effort: flags.effort, seconds: flags.seconds });
  const report = flags.json ? JSON.stringify(toAnswer(problem, solution)) : explain(problem, solution);
  await writeOutputs([...outputs, { path: '-', chunks: [report, '\n'] }]);
}

/** Most problems never reach the integer program, and loading HiGHS takes longer than solving them. */
async function solve(solver: SpillSolver, problem: SpillProblem, options: SolveOptions): Promise<SpillSolution> {
  try {
    return solver.solve(problem, options);
  } catch (error) {
    if (!(error instanceof HighsNotLoadedError)) throw error;
    await loadSolvers();
    return solver.solve(problem, options);
  }
}

function explain(problem: SpillProblem, solution: SpillSolution): string {
  const traits = classify(problem);
  const { maxlive, holes, basicBlock, weighted, cell } = traits;
  const shape = `${count(problem.parents.length, 'point')} ${basicBlock ? 'in a basic block' : 'in a tree'}`;
  const table = cell.table ? `Table ${cell.table}` : cell.row === 'widths' ? 'beyond both tables' : 'beyond Table 2';
  const lines = [
    ['Problem', `${count(problem.weights.length, 'variable')} on ${shape}`],
    ['Pressure', `Ω = ${maxlive} (Maxlive), r = ${problem.registers} (registers), h = ${holes} (simultaneous holes)`],
    ['Cell', `${table}: ${cell.row}, ${weighted ? 'weighted' : 'unweighted'}, ${cell.column}`],
    [
      'Complexity',
      cell.theorem ? `${cell.complexity} (Theorem ${cell.theorem})` : 'open: no theorem settles this cell',
    ],
    ...easierCases(traits).map((text) => ['', text]),
    ...describeResult(problem, solution),
  ];
  return lines.map(([label, text]) => label.padEnd(12) + text).join('\n');
}

function easierCases({ holes, basicBlock, cell }: Classification): string[] {
  if (cell.complexity === 'polynomial' || cell.row === 'widths') return [];
  const fewRegisters = `tractable for a fixed r (Theorem ${holes > 0 ? 7 : 4})`;
  return basicBlock ? [fewRegisters, 'tractable for a fixed h and a fixed Ω − r (Theorem 8)'] : [fewRegisters];
}

function describeResult(problem: SpillProblem, solution: SpillSolution): string[][] {
  const { status, algorithm, cost, lowerBound, spilled, overfullPoint, methods = [] } = toAnswer(problem, solution);
  const used = methods.map((method) => `${method.algorithm} on ${count(method.parts, 'part')}`);
  const how = ['Algorithm', solution.methods ? `${algorithm}: ${['presolve', ...used].join(', ')}` : algorithm];
  if (status === 'infeasible') {
    const needed = evaluate(problem, problem.weights.keys()).pressure[solution.overfullPoint!];
    const lack =
      needed > problem.registers
        ? count(needed, problem.widths ? 'unit' : 'register')
        : 'more aligned room than it has';
    const why = `even with everything spilled, its chads need ${lack}`;
    return [how, ['Result', `infeasible: point ${overfullPoint} cannot fit; ${why}`]];
  }
  const proof = status === 'optimal' ? '' : ' (the optimum lies between the two)';
  // A name with spaces or control characters is quoted, so that it can neither blur the list nor steer the terminal.
  const names = spilled.map((name) => (/^[^\s\p{C},"]+$/u.test(name) ? name : JSON.stringify(name)));
  return [
    how,
    ['Result', `${status}: cost ${cost}, lower bound ${lowerBound}${proof}`],
    ['Spilled', names.length > 0 ? names.join(', ') : 'nothing; the problem fits as it is'],
  ];
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}
