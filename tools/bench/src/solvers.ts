import { findSolver, loadSolvers, spillProblemsOf } from '@spillway/pipeline';
import {
  evaluate,
  presolve,
  SolverRefusal,
  type SolveOptions,
  type SpillProblem,
  type SpillSolution,
} from '@spillway/spill-problem';
import type { Bench } from './bench.js';
import { type Row, section, table } from './markdown.js';
import { hardProblems } from './solvers-hard.js';
import type { MachineName } from './toolchain/index.js';

const HEURISTICS = ['greedy', 'incremental-steps', 'layered', 'tree-furthest-first'];
const REGISTER_COUNTS = [2, 3, 4, 5, 6, 8, 10, 12];

/** A function's problems, one for each bank. */
interface Sample {
  readonly instructions: number;
  readonly problems: readonly SpillProblem[];
}

interface Outcome {
  /** Infinity if the solver refused. */
  readonly cost: number;
  readonly proven: boolean;
  readonly milliseconds: number;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function solveOrRefuse(name: string, problem: SpillProblem, options?: SolveOptions): SpillSolution | undefined {
  try {
    return findSolver(name)!.solve(problem, options);
  } catch (error) {
    if (error instanceof SolverRefusal) return undefined;
    throw error;
  }
}

/** Processor time, which other work on the machine disturbs least: the best of three runs, or one long run. */
function measure(name: string, problems: readonly SpillProblem[], options?: SolveOptions): Outcome {
  let solutions: (SpillSolution | undefined)[] = [];
  let milliseconds = Infinity;
  for (let run = 0; run < 3 && (run === 0 || milliseconds < 200); run++) {
    const start = process.cpuUsage();
    solutions = problems.map((problem) => solveOrRefuse(name, problem, options));
    const { user, system } = process.cpuUsage(start);
    milliseconds = Math.min(milliseconds, (user + system) / 1000);
  }
  solutions.forEach((solution, index) => {
    if (!solution || solution.status === 'infeasible' || evaluate(problems[index], solution.spilled).fits) return;
    throw new Error(`${name} gave a spill set that does not fit`);
  });
  const cost = sum(solutions.map((solution) => solution?.cost ?? Infinity));
  return { cost, proven: solutions.every((solution) => solution?.status === 'optimal'), milliseconds };
}

async function samplesThatSpill(bench: Bench, machine: MachineName): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (const program of bench.cPrograms('tuning')) {
    const { target, functions } = await bench.functions(program, machine);
    for (const fn of functions) {
      const problems = spillProblemsOf(fn, target).filter((problem) => !evaluate(problem).fits);
      if (problems.length > 0) samples.push({ instructions: fn.instructionCount, problems });
    }
  }
  return samples;
}

function distanceRows(machine: MachineName, samples: readonly Sample[]): Row[] {
  const best = samples.map(({ problems }) => measure('auto', problems));
  const instructions = sum(samples.map((sample) => sample.instructions));
  return ['auto', ...HEURISTICS].map((name) => {
    const outcomes = name === 'auto' ? best : samples.map(({ problems }) => measure(name, problems));
    const excess = outcomes.flatMap(({ cost }, index) =>
      best[index].proven ? [Math.max(0, cost / best[index].cost - 1)] : [],
    );
    return [
      `${machine} (${samples.length})`,
      `\`${name}\``,
      Math.exp(sum(excess.map(Math.log1p)) / excess.length).toFixed(4),
      (1 + Math.max(...excess)).toPrecision(3),
      percent(excess.filter((share) => share <= 1e-9).length / excess.length),
      percent(outcomes.filter(({ proven }) => proven).length / outcomes.length),
      ((1000 * sum(outcomes.map(({ milliseconds }) => milliseconds))) / instructions).toFixed(2),
    ];
  });
}

/** The problem with at most `registers` free at any point. Calls keep the few that they leave free. */
function capped(problem: SpillProblem, registers: number): SpillProblem {
  const removed = problem.registers - registers;
  return { ...problem, registers, occupied: problem.occupied.map((taken) => Math.max(0, taken - removed)) };
}

function crossoverRow(samples: readonly Sample[], registers: number): Row {
  const parts = samples.flatMap(({ problems }) =>
    problems.flatMap((problem) => presolve(capped(problem, registers)).parts),
  );
  const finished: { program: number; search: number }[] = [];
  for (const { problem } of parts) {
    const program = measure('few-registers-dp', [problem], { presolve: false });
    if (!program.proven) continue;
    const search = measure('ilp', [problem], { presolve: false });
    if (search.proven && Math.abs(search.cost / program.cost - 1) > 1e-9) throw new Error('two exact solvers disagree');
    finished.push({ program: program.milliseconds, search: search.milliseconds });
  }
  return [
    registers,
    parts.length,
    parts.length - finished.length,
    percent(finished.filter(({ program, search }) => program < search).length / Math.max(1, parts.length)),
    sum(finished.map(({ program }) => program)).toFixed(0),
    sum(finished.map(({ search }) => search)).toFixed(0),
  ];
}

function hardRows(): Row[] {
  return hardProblems().map(({ source, problem }) => {
    const exact = measure('auto', [problem]);
    const size = `${problem.weights.length} × ${problem.parents.length}`;
    const status = exact.proven ? 'optimal' : 'feasible';
    return [
      source,
      size,
      measure('greedy', [problem]).cost,
      exact.cost,
      status,
      (exact.milliseconds / 1000).toFixed(2),
    ];
  });
}

export async function solversSection(bench: Bench): Promise<string> {
  await loadSolvers();
  const distances: Row[] = [];
  let crossover: Row[] | undefined;
  for (const machine of bench.timedTargets) {
    const samples = await samplesThatSpill(bench, machine);
    bench.log(`solving ${samples.length} functions for ${machine}`);
    distances.push(...distanceRows(machine, samples));
    crossover ??= REGISTER_COUNTS.map((registers) => crossoverRow(samples, registers));
  }
  return [
    section(
      'Heuristics against the optimum',
      'Spill cost as a ratio to the proven optimum, over the functions that need a spill. The mean is geometric.',
      table(
        ['Target (functions)', 'Solver', 'Mean', 'Worst', 'At the optimum', 'Proven', 'µs an instruction'],
        distances,
      ),
    ),
    section(
      'Dynamic programming against the integer program',
      `The parts that presolve leaves of the ${bench.timedTargets[0]} functions with at most r registers free. ` +
        'Times are over the parts that the dynamic program accepts.',
      table(['r', 'Parts', 'DP refuses', 'DP is faster on', 'DP (ms)', 'ILP (ms)'], crossover ?? []),
    ),
    section(
      'Hard problems',
      'The reductions, from seeded random sources.',
      table(['Source', 'Variables × points', '`greedy`', '`auto`', 'Status', 'Seconds'], hardRows()),
    ),
  ].join('\n');
}
