import type { MachineFunction, Target } from '@spillway/ir';
import { readMir } from '@spillway/llvm-mir';
import type { Preset } from '@spillway/pipeline';
import { builtinTargets } from '@spillway/target-descriptions';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { programIn } from './toolchain/mir-text.js';
import { buildWithLlvm, compile, finish, machines, measure, run } from './toolchain/index.js';
import type { MachineName, Measurement, Program } from './toolchain/index.js';

const TUNING_FOLDER = 'tools/bench/programs';
const HELD_OUT_FOLDER = 'tools/bench/held-out';

export interface Selection {
  readonly programs?: readonly string[];
  readonly targets: readonly MachineName[];
  readonly presets: readonly Preset[];
  /** The size of the largest function of the growth section. */
  readonly instructions: number;
  /** The bundled command. */
  readonly spillway: string;
  readonly cache: string;
  /** LLVM's version, since a build of another is not to be reused. */
  readonly compiler: string;
}

function programsIn(folder: string): string[] {
  const sources = readdirSync(folder).filter((name) => name.endsWith('.c'));
  return sources.map((name) => basename(name, '.c')).sort();
}

function digest(...parts: (string | Buffer)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part), createHash('sha256'))
    .digest('hex')
    .slice(0, 12);
}

/** Works through the items on every core. Only for counts, which the load does not change. */
export async function mapInParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, drain));
  return results;
}

/** The programs and their builds, which are kept on disk from run to run. Paths are from the repository's root. */
export class Bench {
  readonly programs: readonly string[];
  readonly heldOut: readonly string[];
  /** The selected targets among those whose times are compared with LLVM's. */
  readonly timedTargets: readonly MachineName[];
  private readonly measurements = new Map<string, Promise<Measurement>>();

  constructor(readonly selection: Selection) {
    const selected = (name: string): boolean => selection.programs?.includes(name) ?? true;
    this.programs = programsIn(TUNING_FOLDER).filter(selected);
    this.heldOut = programsIn(HELD_OUT_FOLDER).filter(selected);
    const unknown = selection.programs?.find((name) => !this.programs.includes(name) && !this.heldOut.includes(name));
    if (unknown !== undefined) throw new Error(`there is no program "${unknown}"`);
    const usual = selection.targets.filter((name) => name === 'rv32e' || name === 'x86-64');
    this.timedTargets = usual.length > 0 ? usual : selection.targets;
    mkdirSync(selection.cache, { recursive: true });
  }

  log(text: string): void {
    console.error(text);
  }

  async program(name: string, target: MachineName): Promise<Program> {
    const source = join(this.heldOut.includes(name) ? HELD_OUT_FOLDER : TUNING_FOLDER, `${name}.c`);
    const headers = readdirSync(TUNING_FOLDER).filter((file) => file.endsWith('.h'));
    const texts = [source, ...headers.map((file) => join(TUNING_FOLDER, file))].map((file) => readFileSync(file));
    const key = digest(this.selection.compiler, JSON.stringify(machines[target]), ...texts);
    const folder = join(this.selection.cache, `${name}-${target}-${key}`);
    const done = join(folder, 'compiled');
    if (!existsSync(done)) {
      this.log(`compiling ${name} for ${target}`);
      await compile(source, machines[target], folder);
      writeFileSync(done, '');
    }
    return programIn(folder, machines[target]);
  }

  async functions(name: string, target: MachineName): Promise<{ target: Target; functions: MachineFunction[] }> {
    const { mir } = await this.program(name, target);
    const module = readMir(readFileSync(mir, 'utf8'), { fileName: mir, targets: builtinTargets });
    const functions = Array.from({ length: module.functionCount }, (_, index) => module.readFunction(index).fn);
    return { target: module.target, functions };
  }

  /** Node's arguments for allocating the program into `output`. */
  allocateArguments({ mir }: Program, output: string, options: readonly string[]): string[] {
    return [this.selection.spillway, 'allocate', mir, '-o', output, ...options];
  }

  async allocate(program: Program, options: readonly string[]): Promise<string> {
    const allocated = join(program.folder, 'allocated.mir');
    await run(process.execPath, this.allocateArguments(program, allocated, options));
    return allocated;
  }

  greedy(program: Program): Promise<Measurement> {
    return this.cached(program, 'greedy', () => buildWithLlvm(program));
  }

  /** What Spillway's build executes. It must print what greedy's does. */
  spillway(program: Program, options: readonly string[]): Promise<Measurement> {
    const key = [program.folder, ...options].join(' ');
    if (!this.measurements.has(key)) this.measurements.set(key, this.allocateAndMeasure(program, options));
    return this.measurements.get(key)!;
  }

  private async allocateAndMeasure(program: Program, options: readonly string[]): Promise<Measurement> {
    this.log(`${basename(program.folder)} ${options.join(' ')}`);
    const allocated = await this.allocate(program, options);
    const ours = await this.cached(program, digest(readFileSync(allocated)), () => finish(program.machine, allocated));
    const { output } = await this.greedy(program);
    if (ours.output !== output)
      throw new Error(`${allocated} (${options.join(' ')}) printed ${ours.output}, not ${output}`);
    return ours;
  }

  private async cached(program: Program, key: string, build: () => Promise<string>): Promise<Measurement> {
    const file = join(program.folder, `${key}.json`);
    if (!existsSync(file)) writeFileSync(file, JSON.stringify(await measure(program.machine, await build())));
    return JSON.parse(readFileSync(file, 'utf8')) as Measurement;
  }
}
