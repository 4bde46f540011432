// Exact counts for any machine that qemu-user runs. qemu logs each block's addresses when it translates the block and
// its start each time it runs it; llvm-objdump says what the instruction at each address does.
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { accessesOf } from './accesses.js';
import { link } from './build.js';
import type { Machine } from './machines.js';
import { llvmTool, run } from './tools.js';

export interface Counts {
  instructions: number;
  accesses: number;
  bytes: number;
}

export interface Measurement extends Counts {
  readonly output: string;
}

interface FunctionSymbol {
  readonly name: string;
  readonly start: number;
  readonly size: number;
}

async function functionsOf(binary: string): Promise<FunctionSymbol[]> {
  const table = await run(llvmTool('llvm-nm'), ['-nS', '--defined-only', binary]);
  return [...table.matchAll(/^(\w+) (\w+) [tTW] (\S+)$/gm)]
    .map(([, start, size, name]) => ({ name, start: parseInt(start, 16), size: parseInt(size, 16) }))
    .filter(({ size }) => size > 0);
}

async function executionsByAddress(log: string): Promise<Map<number, number>> {
  const blocks: { addresses: number[]; runs: number }[] = [];
  const blockAt = new Map<number, (typeof blocks)[number]>();
  const lines = createInterface({ input: createReadStream(log, 'latin1') });
  lines.on('line', (line) => {
    if (line.startsWith('Trace ')) {
      blockAt.get(parseInt(line.slice(line.indexOf('/') + 1), 16))!.runs++;
    } else if (line.startsWith('IN:')) {
      blocks.push({ addresses: [], runs: 0 });
    } else if (line.startsWith('0x')) {
      const block = blocks[blocks.length - 1];
      if (block.addresses.push(parseInt(line, 16)) === 1) blockAt.set(block.addresses[0], block);
    }
  });
  await new Promise((resolve, reject) => lines.on('close', resolve).on('error', reject));
  const executions = new Map<number, number>();
  for (const { addresses, runs } of blocks) {
    for (const address of addresses) executions.set(address, (executions.get(address) ?? 0) + runs);
  }
  return executions;
}

async function accessesByAddress(
  machine: Machine,
  executable: string,
  from: number,
  to: number,
): Promise<Map<number, number>> {
  const syntax = machine.family === 'x86' ? ['--x86-asm-syntax=intel'] : [];
  const range = [`--start-address=${from}`, `--stop-address=${to}`];
  const listing = await run(llvmTool('llvm-objdump'), ['-d', '--no-show-raw-insn', ...syntax, ...range, executable]);
  const accesses = new Map<number, number>();
  for (const [, address, instruction] of listing.matchAll(/^ *([0-9a-f]+):\s+([^#<\n]*)/gm)) {
    accesses.set(parseInt(address, 16), accessesOf(machine.family, instruction));
  }
  return accesses;
}

/** Runs the executable and counts what each function that `object` defines executes. */
export async function countExecuted(
  machine: Machine,
  executable: string,
  object: string,
): Promise<{ output: string; functions: Map<string, Counts> }> {
  const functions = new Map<string, Counts>();
  for (const { name, size } of await functionsOf(object))
    functions.set(name, { instructions: 0, accesses: 0, bytes: size });
  const own = (await functionsOf(executable)).filter(({ name }) => functions.has(name));
  const from = own[0].start;
  const to = Math.max(...own.map(({ start, size }) => start + size));
  const log = `${executable}.trace`;
  try {
    const tracing = ['-d', 'in_asm,exec,nochain', '-dfilter', `${from}+${to - from}`, '-D', log];
    const output = await run(machine.emulator, [...tracing, executable], 120);
    const executions = await executionsByAddress(log);
    const accesses = await accessesByAddress(machine, executable, from, to);
    for (const { name, start, size } of own) {
      const counts = functions.get(name)!;
      for (let address = start; address < start + size; address++) {
        // qemu also lists addresses inside a long instruction, where llvm-objdump has none.
        if (!accesses.has(address)) continue;
        const runs = executions.get(address) ?? 0;
        counts.instructions += runs;
        counts.accesses += runs * accesses.get(address)!;
      }
    }
    return { output, functions };
  } finally {
    await rm(log, { force: true });
  }
}

/** Links and runs the object file, and sums over its own functions. */
export async function measure(machine: Machine, object: string): Promise<Measurement> {
  const { output, functions } = await countExecuted(machine, await link(machine, object), object);
  const sum = (figure: keyof Counts): number =>
    [...functions.values()].reduce((total, counts) => total + counts[figure], 0);
  return { output, instructions: sum('instructions'), accesses: sum('accesses'), bytes: sum('bytes') };
}
