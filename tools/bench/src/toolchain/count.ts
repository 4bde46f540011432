// Exact counts for any machine that qemu-user runs.
import { readFile, writeFile } from 'node:fs/promises';
import type { Language } from './clang.js';
import { COUNTER_PLUGIN } from './counter-plugin.js';
import { link } from './link.js';
import type { Machine } from './machines.js';
import { llvmTool, run } from './tools.js';

export const FIGURES = ['instructions', 'accesses', 'bytes', 'frames'] as const;
export type Figure = (typeof FIGURES)[number];
export type Counts = Record<Figure, number>;

/** The sums over the functions that an object file defines. */
export interface Measurement extends Counts {
  readonly output: string;
  readonly functions: Readonly<Record<string, Counts>>;
}

interface FunctionSymbol {
  readonly name: string;
  readonly start: number;
  readonly size: number;
}

const LONGEST_RUN_SECONDS = 120;

let pluginBytes: Promise<Uint8Array> | undefined;

async function compilePlugin(plugin: string): Promise<Uint8Array> {
  await writeFile(`${plugin}.c`, COUNTER_PLUGIN);
  await run(llvmTool('clang'), ['-O2', '-shared', '-fPIC', `${plugin}.c`, '-o', plugin]);
  return readFile(plugin);
}

/** By rising address. */
async function functionsOf(binary: string): Promise<FunctionSymbol[]> {
  const table = await run(llvmTool('llvm-nm'), ['-nS', '--defined-only', binary]);
  return [...table.matchAll(/^(\w+) (\w+) [tTW] (\S+)$/gm)]
    .map(([, start, size, name]) => ({ name, start: parseInt(start, 16), size: parseInt(size, 16) }))
    .filter(({ size }) => size > 0);
}

async function frameSizes(executable: string): Promise<Map<string, number>> {
  const listing = await run(llvmTool('llvm-readobj'), ['--stack-sizes', executable]);
  const entries = listing.matchAll(/Functions: \[([^\],]+).*\n\s*Size: (\w+)/g);
  return new Map(Array.from(entries, ([, name, size]) => [name, Number(size)]));
}

/** Runs the executable, and gives a row of the plugin's counts for each symbol. */
async function runCounting(
  machine: Machine,
  executable: string,
  symbols: readonly FunctionSymbol[],
): Promise<{ output: string; rows: number[][] }> {
  const [plugin, table] = [`${executable}.counter.so`, `${executable}.counts`];
  await writeFile(plugin, await (pluginBytes ??= compilePlugin(plugin)));
  await writeFile(table, symbols.map(({ start, size }) => `${start} ${start + size}\n`).join(''));
  const counting = ['-plugin', `${plugin},table=${table}`];
  const output = await run(machine.emulator, [...machine.emulatorFlags, ...counting, executable], LONGEST_RUN_SECONDS);
  const lines = (await readFile(table, 'utf8')).trim().split('\n');
  return { output, rows: lines.map((line) => line.split(' ').map(Number)) };
}

/** Links and runs the object file. Frames are known only if it was compiled with -fstack-size-section. */
export async function measure(machine: Machine, object: string, language: Language = 'c'): Promise<Measurement> {
  const executable = await link(machine, object, language);
  const frames = await frameSizes(executable);
  const functions = new Map<string, Counts>();
  for (const { name, size } of await functionsOf(object)) {
    functions.set(name, { instructions: 0, accesses: 0, bytes: size, frames: frames.get(name) ?? 0 });
  }
  const own = (await functionsOf(executable)).filter(({ name }) => functions.has(name));
  const withoutAliases = own.filter(({ start }, index) => start !== own[index + 1]?.start);
  const { output, rows } = await runCounting(machine, executable, withoutAliases);
  rows.forEach(([instructions, touching, operations], index) => {
    const counts = functions.get(withoutAliases[index].name)!;
    counts.instructions += instructions;
    // A Cortex-M takes a cycle for each word of a multiple load or store.
    counts.accesses += machine.family === 'arm' ? operations : touching;
  });
  const total: Counts = { instructions: 0, accesses: 0, bytes: 0, frames: 0 };
  for (const counts of functions.values()) for (const figure of FIGURES) total[figure] += counts[figure];
  return { ...total, output, functions: Object.fromEntries(functions) };
}
