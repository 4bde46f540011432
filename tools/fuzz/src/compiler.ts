/** The builds that the campaigns through LLVM take turns at, and the compiler that is on trial. */
import {
  compileFlags,
  execute,
  languageOf,
  link,
  llvmTool,
  machines,
  run,
  ToolFailure,
} from '@spillway/bench/toolchain';
import type { MachineName } from '@spillway/bench/toolchain';
import type { Preset } from '@spillway/pipeline';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface BuildOptions {
  readonly targets: readonly MachineName[];
  /** As in `O2`. */
  readonly levels: readonly string[];
  readonly presets: readonly Preset[];
  readonly cflags: readonly string[];
  /** The bundled command's file. */
  readonly spillway: string;
  /** Whether to go through MIR text, which has no verifier, in place of the plugin. */
  readonly mirText?: boolean;
}

export interface Build {
  readonly target: MachineName;
  readonly preset: Preset;
  readonly flags: readonly string[];
}

/** Consecutive seeds go through every target, then every level, then every preset. */
export function buildFor(seed: number, { targets, levels, presets, cflags }: BuildOptions): Build {
  const turn = Math.floor(seed / targets.length);
  return {
    target: targets[seed % targets.length],
    preset: presets[Math.floor(turn / levels.length) % presets.length],
    flags: [`-${levels[turn % levels.length]}`, ...cflags],
  };
}

export const describeBuild = ({ target, preset, flags }: Build): string => `${target}, ${preset}, ${flags.join(' ')}`;

/** A command that takes clang's arguments. */
export type Compiler = readonly string[];

export const CLANG: Compiler = [llvmTool('clang')];

/** Those of a line that `spillway flags` printed. */
export const wordsOf = (line: string): string[] =>
  Array.from(line.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word);

/** On RISC-V it faults the outliner's own calls, which LLVM marks as barriers. */
export const MACHINE_VERIFIER: readonly string[] = ['-mllvm=-verify-machineinstrs', '-mno-outline'];

const known = new Map<string, Promise<string>>();

/** clang with the plugin's flags, which spares each case the start of a Node process. */
export async function spillwayFor(preset: Preset, { spillway, mirText }: BuildOptions): Promise<Compiler> {
  const setting = `--spillway-preset=${preset}`;
  if (mirText) return ['env', 'SPILLWAY_ROUTE=text', process.execPath, spillway, 'cc', setting];
  const key = `${spillway} ${preset}`;
  const flags = known.get(key) ?? run(process.execPath, [spillway, 'flags', setting, '--spillway-verify']);
  known.set(key, flags);
  return [...CLANG, ...wordsOf(await flags)];
}

export async function compile(
  [command, ...own]: Compiler,
  build: Build,
  source: string,
  object: string,
): Promise<void> {
  await run(command, [...own, ...compileFlags(machines[build.target], build.flags), '-c', source, '-o', object], 300);
}

/** What a tool gave, or how it failed. */
export async function attempt<Result>(action: () => Promise<Result>): Promise<Result | ToolFailure> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof ToolFailure) return error;
    throw error;
  }
}

export async function inScratch<Result>(action: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'spillway-fuzz-'));
  try {
    return await action(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What the program prints. */
export function outputOf(
  compiler: Compiler,
  build: Build,
  source: string,
  seconds: number,
): Promise<string | ToolFailure> {
  const machine = machines[build.target];
  return inScratch((folder) =>
    attempt(async () => {
      const object = join(folder, 'program.o');
      await compile(compiler, build, source, object);
      const executable = await link(machine, object, languageOf(source));
      // qemu-user lacks AVX-512, and lets a misaligned SSE operand pass.
      const isNative = build.target === 'x86-64' && process.arch === 'x64';
      return isNative ? run(executable, [], seconds) : execute(machine, executable, seconds);
    }),
  );
}
