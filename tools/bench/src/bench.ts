import type { MachineFunction, Target } from '@spillway/ir';
import { readMir } from '@spillway/llvm-mir';
import type { Preset } from '@spillway/pipeline';
import { builtinTargets } from '@spillway/target-descriptions';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Builds, type BuildOptions } from './builds.js';
import { cached, digest } from './cache.js';
import { isHeldOut, programSet, textOf, type SetName, type Source } from './programs.js';
import { benchmarkedMachines, compile, machines, mirTextMachines } from './toolchain/index.js';
import type { Figure, MachineName, Program } from './toolchain/index.js';
import { programIn } from './toolchain/mir-text.js';

const TIMED_TARGETS: readonly MachineName[] = ['rv32e', 'x86-64'];

export interface Selection extends BuildOptions {
  /** Without these two, each section has a default of its own. */
  readonly programs?: readonly Source[];
  readonly targets?: readonly MachineName[];
  readonly presets: readonly Preset[];
  /** How often a time is taken for its range. */
  readonly runs: number;
  /** How many builds run at once where only counts are taken. */
  readonly jobs: number;
  /** How many of the functions that lose most to name. */
  readonly worst: number;
  /** The figure of those losses, and of the table by program. */
  readonly by: Figure;
  /** The size of the largest function of the growth section. */
  readonly instructions: number;
}

/** What the sections share: the selection, and the programs' builds. Paths are from the repository's root. */
export class Bench {
  readonly builds: Builds;
  /** Where counts are taken. */
  readonly targets: readonly MachineName[];
  /** Where times are taken. */
  readonly timedTargets: readonly MachineName[];
  /** Builds that failed or printed something wrong. The run goes on, and fails at its end. */
  readonly failures: string[] = [];

  constructor(readonly selection: Selection) {
    this.builds = new Builds(selection);
    this.targets = selection.targets ?? benchmarkedMachines;
    this.timedTargets = selection.targets ?? TIMED_TARGETS;
    mkdirSync(selection.cache, { recursive: true });
  }

  log(text: string): void {
    console.error(text);
  }

  /** The selected programs, or else the set. Held-out programs serve no other set. */
  programs(set: SetName): Source[] {
    const selected = this.selection.programs ?? programSet(set);
    const programs = selected.filter((source) => isHeldOut(source) === (set === 'held-out'));
    if (programs.length === 0) throw new Error('--programs names no program that this section takes');
    return programs;
  }

  /** Those that go through MIR text, which takes no C++. */
  cPrograms(set: SetName): Source[] {
    const programs = this.programs(set).filter(({ language }) => language === 'c');
    if (programs.length === 0) throw new Error('this section reads MIR text, and takes only C programs');
    return programs;
  }

  /** The program as MIR text. */
  async program({ name, path }: Source, target: MachineName): Promise<Program> {
    if (!mirTextMachines.includes(target)) throw new Error(`this section reads MIR text, but not that of ${target}`);
    const machine = machines[target];
    const key = digest(this.selection.compiler, JSON.stringify(machine), textOf(path));
    const folder = await cached(join(this.selection.cache, 'mir', `${name}-${target}-${key}`), (draft) => {
      this.log(`compiling ${name} to MIR for ${target}`);
      return compile(path, machine, draft);
    });
    return programIn(folder, machine);
  }

  async functions(source: Source, target: MachineName): Promise<{ target: Target; functions: MachineFunction[] }> {
    const { mir } = await this.program(source, target);
    const module = readMir(readFileSync(mir, 'utf8'), { fileName: mir, targets: builtinTargets });
    const functions = Array.from({ length: module.functionCount }, (_, index) => module.readFunction(index).fn);
    return { target: module.target, functions };
  }

  /** Only for counts, which the load does not change. */
  async mapInParallel<Item, Result>(items: readonly Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
    const results: Result[] = [];
    const queue = items.entries();
    const drain = async (): Promise<void> => {
      for (const [index, item] of queue) results[index] = await work(item);
    };
    await Promise.all(Array.from({ length: this.selection.jobs }, drain));
    return results;
  }
}
