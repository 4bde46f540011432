import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from '../bench.js';
import { section, table, type Row } from '../markdown.js';
import { makeMir, programIn } from '../toolchain/mir-text.js';
import { llcSelectArguments, llvmTool, run, type MachineName, type Program } from '../toolchain/index.js';

const RUNS = 5;
const ENOUGH_SECONDS = 25;
const METHOD = `Each time is the best of up to ${RUNS} runs; runs stop after ${ENOUGH_SECONDS} s in all.`;

const COPIES = 4;
const EXPORTED_NAME = /^define (?!internal|private)[^@]*(@[\w.$]+)|^(@[\w.$]+) = (?!internal|private|external)/gm;

interface Sample {
  readonly label: string;
  readonly program: Program;
}

interface Usage {
  readonly seconds: number;
  readonly megabytes: number;
}

async function timeCommand({ folder }: Program, command: string, args: readonly string[]): Promise<Usage> {
  const report = join(folder, 'peak-memory.txt');
  let [seconds, megabytes, spent] = [Infinity, 0, 0];
  for (let round = 0; round < RUNS && spent < ENOUGH_SECONDS; round++) {
    const started = performance.now();
    await run('time', ['-f', '%M', '-o', report, command, ...args]);
    const elapsed = (performance.now() - started) / 1000;
    spent += elapsed;
    seconds = Math.min(seconds, elapsed);
    megabytes = Math.max(megabytes, (Number(readFileSync(report, 'utf8')) * 1024) / 1e6);
  }
  return { seconds, megabytes };
}

function format({ seconds, megabytes }: Usage): string {
  return `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
}

async function smallestAndLargest(bench: Bench, target: MachineName): Promise<Sample[]> {
  const files = [];
  for (const source of bench.cPrograms('core')) {
    const program = await bench.program(source, target);
    const megabytes = statSync(program.mir).size / 1e6;
    files.push({ label: `${source.name}, ${megabytes.toPrecision(2)} MB`, program, megabytes });
  }
  files.sort((a, b) => a.megabytes - b.megabytes);
  return [...new Set([files[0], files[files.length - 1]])];
}

function timeAllocate(bench: Bench, program: Program, output: string, options: string[]): Promise<Usage> {
  bench.log(`timing ${program.mir} ${options.join(' ')}`);
  return timeCommand(program, process.execPath, [
    bench.selection.spillway,
    'allocate',
    program.mir,
    '-o',
    output,
    ...options,
  ]);
}

export async function commandSection(bench: Bench): Promise<string> {
  const { presets } = bench.selection;
  const rows: Row[] = [];
  for (const target of bench.timedTargets) {
    for (const { label, program } of await smallestAndLargest(bench, target)) {
      const [allocated, scratch] = ['allocated.mir', 'scratch'].map((name) => join(program.folder, name));
      const llc = (...args: string[]): Promise<Usage> =>
        timeCommand(program, llvmTool('llc'), [...args, '-o', scratch]);
      const whole = await llc(...llcSelectArguments(program), '-filetype=obj');
      const ours = [];
      for (const preset of presets) ours.push(await timeAllocate(bench, program, allocated, ['--preset', preset]));
      const before = await llc(...llcSelectArguments(program), '-stop-after=machine-scheduler');
      const { llcFlags, rewriter } = program.machine;
      const after = await llc('-O2', ...llcFlags, allocated, `-start-after=${rewriter}`, '-filetype=obj');
      rows.push([target, label, ...[...ours, whole].map(format), `${(before.seconds + after.seconds).toFixed(2)} s`]);
    }
  }
  const method =
    'Time and peak memory of `spillway allocate` from a cold start, with parsing, checking and printing, beside `llc -O2` ' +
    `compiling the whole module. The last column is the two runs of llc that write the MIR and read it back. ${METHOD}`;
  return section('The whole command', method, table(['Target', 'MIR', ...presets, 'llc -O2', 'llc through MIR'], rows));
}

/** Several copies of a program as one module, each under names of its own. */
async function multiplied({ label, program }: Sample): Promise<Sample> {
  const copies = programIn(join(program.folder, 'copies'), program.machine);
  mkdirSync(copies.folder, { recursive: true });
  const text = readFileSync(program.ir, 'utf8');
  const exported = new Set(Array.from(text.matchAll(EXPORTED_NAME), (match) => match[1] ?? match[2]));
  const parts = Array.from({ length: COPIES }, (_, copy) => join(copies.folder, `${copy}.ll`));
  parts.forEach((part, copy) =>
    writeFileSync(
      part,
      text.replace(/@[\w.$]+/g, (name) => (exported.has(name) ? `${name}.${copy}` : name)),
    ),
  );
  await run(llvmTool('llvm-link'), [...parts, '-S', '-o', copies.ir]);
  await makeMir(copies);
  return { label: `${COPIES} × ${label}`, program: copies };
}

export async function jobsSection(bench: Bench): Promise<string> {
  const [target] = bench.timedTargets;
  const rows: Row[] = [];
  const samples = await smallestAndLargest(bench, target);
  for (const { label, program } of [...samples, await multiplied(samples[samples.length - 1])]) {
    for (const preset of bench.selection.presets) {
      const [first, second] = ['one-job.mir', 'two-jobs.mir'].map((name) => join(program.folder, name));
      const one = await timeAllocate(bench, program, first, ['--preset', preset, '--jobs', '1']);
      const two = await timeAllocate(bench, program, second, ['--preset', preset, '--jobs', '2']);
      if (!readFileSync(first).equals(readFileSync(second))) throw new Error(`${first} and ${second} differ`);
      rows.push([label, preset, format(one), format(two), (one.seconds / two.seconds).toFixed(2)]);
    }
  }
  const method = `The whole command for ${target}. Both settings wrote the same bytes. ${METHOD}`;
  return section('Threads', method, table(['MIR', 'Preset', '--jobs 1', '--jobs 2', 'Speed-up'], rows));
}
