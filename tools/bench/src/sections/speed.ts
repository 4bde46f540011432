import { checkAllocation } from '@spillway/checker';
import type { MachineFunction, Target } from '@spillway/ir';
import { allocate, type Preset } from '@spillway/pipeline';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from '../bench.js';
import { section, table, type Row } from '../markdown.js';
import { bestSeconds, geometricMean, sum } from '../statistics.js';
import { llcSelectArguments, llvmTool, run, type Program } from '../toolchain/index.js';

const RUNS = 5;
const WARM_UP_RUNS = 4;
const LLC_RUNS = 3;
const PRESETS = ['jit', 'balanced'] as const;

const ALLOCATOR_PASSES = [
  'Greedy Register Allocator',
  'Live Interval Analysis',
  'Virtual Register Rewriter',
  'Stack Slot Coloring',
  'Slot index numbering',
  'Live Stack Slot Analysis',
  'Live Register Matrix',
  'Virtual Register Map',
  'Bundle Machine CFG Edges',
  'Spill Code Placement Analysis',
];

/** Sums the wall times, the last column of `llc -time-passes`, over every instance of the allocator's passes. */
export function allocatorSeconds(report: string): number {
  const rows = [...report.matchAll(/([\d.]+) \( *[\d.]+%\) +([A-Z].*?)(?: #\d+)?$/gm)];
  const own = rows.filter(([, , pass]) => ALLOCATOR_PASSES.includes(pass));
  if (own.length === 0) throw new Error("llc's report names no pass of the register allocator");
  return sum(own.map(([, seconds]) => Number(seconds)));
}

async function llvmSeconds(program: Program): Promise<number> {
  const report = join(program.folder, 'time-passes.txt');
  const timing = ['-filetype=null', '-time-passes', `-info-output-file=${report}`];
  let best = Infinity;
  for (let round = 0; round < LLC_RUNS; round++) {
    rmSync(report, { force: true });
    await run(llvmTool('llc'), [...llcSelectArguments(program), ...timing]);
    best = Math.min(best, allocatorSeconds(readFileSync(report, 'utf8')));
  }
  return best;
}

function spillwaySeconds(functions: readonly MachineFunction[], target: Target, preset: Preset, runs: number): number {
  return bestSeconds(runs, () => functions.forEach((fn) => allocate(fn, target, { preset, check: false })));
}

function checkerSeconds(functions: readonly MachineFunction[], target: Target): number {
  const allocations = functions.map((fn) => allocate(fn, target, { preset: 'jit', check: false }).allocation);
  return bestSeconds(RUNS, () => functions.forEach((fn, index) => checkAllocation(fn, target, allocations[index])));
}

export async function speedSection(bench: Bench): Promise<string> {
  const rows: Row[] = [];
  const small: Row[] = [];
  const milliseconds = (seconds: number): string => (seconds * 1000).toFixed(1);
  for (const targetName of bench.timedTargets) {
    const modules = [];
    for (const source of bench.cPrograms('core'))
      modules.push({ source, ...(await bench.functions(source, targetName)) });
    const { target } = modules[0];
    const all = modules.flatMap(({ functions }) => functions);
    for (const preset of PRESETS) spillwaySeconds(all, target, preset, WARM_UP_RUNS);
    checkerSeconds(all, target);

    const ratios: number[][] = [];
    const seconds: number[][] = [];
    for (const { source, functions } of modules) {
      const { name } = source;
      bench.log(`timing ${name} for ${targetName}`);
      const llvm = await llvmSeconds(await bench.program(source, targetName));
      const [jit, balanced] = PRESETS.map((preset) => spillwaySeconds(functions, target, preset, RUNS));
      const checker = checkerSeconds(functions, target);
      const own = [jit / llvm, balanced / llvm, checker / jit];
      const instructions = sum(functions.map((fn) => fn.instructionCount));
      rows.push([
        targetName,
        name,
        instructions,
        ...[llvm, jit, balanced, checker].map(milliseconds),
        ...own.map((ratio) => ratio.toFixed(2)),
      ]);
      ratios.push(own);
      seconds.push([llvm, jit, balanced, checker]);
    }
    const [llvm, jit, balanced, checker] = seconds[0].map((_, column) => sum(seconds.map((row) => row[column])));
    const overall = [jit / llvm, balanced / llvm, checker / jit].map((ratio) => ratio.toFixed(2));
    rows.push([
      targetName,
      '**all**',
      sum(all.map((fn) => fn.instructionCount)),
      ...[llvm, jit, balanced, checker].map(milliseconds),
      ...overall,
    ]);
    const means = ratios[0].map((_, column) => geometricMean(ratios.map((row) => row[column])).toFixed(2));
    rows.push([targetName, '**geometric mean**', '', '', '', '', '', ...means]);

    const typical = all.filter(({ instructionCount }) => instructionCount >= 40 && instructionCount <= 60);
    const each = PRESETS.map((preset) => (spillwaySeconds(typical, target, preset, 50) / typical.length) * 1e6);
    if (typical.length > 0) small.push([targetName, typical.length, ...each.map((time) => time.toFixed(0))]);
  }
  const method =
    `One warm thread, from the function in memory to the finished edits, validation included; the best of ${RUNS} runs. ` +
    `LLVM's time is the best of ${LLC_RUNS} runs of \`llc -time-passes\`, summed over: ${ALLOCATOR_PASSES.join(', ')}.`;
  const header = ['Target', 'Program', 'Instructions', 'LLVM (ms)', 'jit (ms)', 'balanced (ms)', 'Checker (ms)'];
  return section(
    'Allocation time',
    method,
    table([...header, 'jit / LLVM', 'balanced / LLVM', 'Checker / jit'], rows),
    'The mean time of one call of `allocate`, without the checker, over the functions of 40 to 60 instructions:\n',
    table(['Target', 'Functions', 'jit (µs)', 'balanced (µs)'], small),
  );
}
