/** A mutated file must be refused with its place, or else be fit for the job that follows the reading. */
import { compile, machines, missingTools } from '@spillway/bench/toolchain';
import { checkAllocation } from '@spillway/checker';
import { parseSir, printSir, type Allocation, type MachineFunction, type Target } from '@spillway/ir';
import { readMir } from '@spillway/llvm-mir';
import { allocate, findSolver } from '@spillway/pipeline';
import { parseProblem } from '@spillway/spill-problem';
import { builtinTargets, findTarget } from '@spillway/target-descriptions';
import { loadDescription } from '@spillway/target-descriptions/load';
import { checkConformance, randomFunction } from '@spillway/testing';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeFault, withDeadline, type Outcome } from './campaign.js';
import { mutate } from './mutate.js';

const FILE_NAME = 'mutant';
/** A line of the file, or, from the validation that follows reading, a block of a function. */
const PLACE = new RegExp(`^${FILE_NAME}[^:]*:\\d+|^function .*, block `);
const SECONDS_FOR_A_FILE = 10;
const DESCRIPTIONS = 'packages/target-descriptions/descriptions';

export interface Reader {
  readonly ending: string;
  readonly samples: readonly string[];
  /** Reads the text, and does with it what a user would do next. */
  use(text: string): void;
}

function allocateChecked(fn: MachineFunction, target: Target): Allocation {
  const { allocation } = allocate(fn, target, { preset: 'jit', check: false });
  checkAllocation(fn, target, allocation);
  return allocation;
}

function sirReader(): Reader {
  const sample = (target: Target, seed: number): string =>
    printSir([randomFunction(target, seed, { size: 15 })], target);
  return {
    ending: '.sir',
    samples: builtinTargets.flatMap((target, index) => [0, 1, 2, 3].map((seed) => sample(target, 4 * index + seed))),
    use(text) {
      const { functions, target } = parseSir(text, findTarget, FILE_NAME);
      for (const fn of functions) allocateChecked(fn, target);
    },
  };
}

function problemReader(root: string): Reader {
  return {
    ending: '.json',
    samples: [readFileSync(join(root, 'tools/fuzz/samples/problem.json'), 'utf8')],
    use: (text) => void findSolver('greedy')?.solve(parseProblem(text, FILE_NAME)),
  };
}

function descriptionReader(root: string): Reader {
  const read = (name: string): string => readFileSync(join(root, DESCRIPTIONS, name), 'utf8');
  const names = readdirSync(join(root, DESCRIPTIONS)).sort();
  const resolve = (base: string): { text: string; fileName: string } | undefined => {
    const name = names.find((each) => [each, `./${each}`].includes(base));
    return name === undefined ? undefined : { text: read(name), fileName: `${FILE_NAME}-base-${name}` };
  };
  return {
    ending: '.yaml',
    samples: builtinTargets.map(({ name }) => read(`${name}.yaml`)),
    use(text) {
      checkConformance(loadDescription(text, { fileName: FILE_NAME, resolve }), allocateChecked, {
        cases: 1,
        size: 20,
      });
    },
  };
}

async function mirReader(root: string): Promise<Reader> {
  const folder = mkdtempSync(join(tmpdir(), 'spillway-fuzz-'));
  const samples: string[] = [];
  try {
    for (const [name, flags] of [
      ['rv32e', []],
      ['ilp32d', []],
      ['i386', ['-fPIC']],
      ['x86-64', []],
      ['x86-64', ['-g']],
    ] as const) {
      const { mir } = await compile(join(root, 'tools/fuzz/samples/mixed.c'), machines[name], folder, flags);
      samples.push(readFileSync(mir, 'utf8').replaceAll(folder, '').replaceAll(root, ''));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return {
    ending: '.mir',
    samples,
    use(text) {
      const module = readMir(text, { fileName: FILE_NAME, targets: builtinTargets });
      for (let index = 0; index < module.functionCount; index++) {
        const read = module.readFunction(index);
        read.write(allocateChecked(read.fn, module.target));
      }
    },
  };
}

/** `root` is the repository. The MIR reader is left out, with a warning, where LLVM is not there to make its samples. */
export async function loadReaders(root: string): Promise<Reader[]> {
  const readers = [sirReader(), problemReader(root), descriptionReader(root)];
  const missing = missingTools().join(', ');
  if (!missing) return [...readers, await mirReader(root)];
  if (process.env.CI) throw new Error(`MIR samples need ${missing}`);
  console.warn(`MIR is not fuzzed: its samples need ${missing}`);
  return readers;
}

export function readerCase(seed: number, readers: readonly Reader[]): Outcome {
  const reader = readers[seed % readers.length];
  const text = mutate(reader.samples[Math.floor(seed / readers.length) % reader.samples.length], seed);
  try {
    withDeadline(SECONDS_FOR_A_FILE, () => reader.use(text));
    return `${reader.ending} accepted`;
  } catch (error) {
    const { name, message } = error as Error;
    const isRefusal = name === 'InputError' || name === 'ProblemError';
    if (isRefusal && PLACE.test(message)) return `${reader.ending} refused`;
    return {
      message: isRefusal ? `refused without a place: ${message}` : describeFault(error),
      files: { [reader.ending]: text },
    };
  }
}
