/** Csmith programs from C to a running executable, which must print what the build with LLVM's greedy allocator prints. */
import {
  buildWithLlvm,
  compile,
  execute,
  finish,
  link,
  machines,
  ToolFailure,
  type MachineName,
  type Program,
} from '@spillway/bench/toolchain';
import { readMir } from '@spillway/llvm-mir';
import { allocate, type Preset } from '@spillway/pipeline';
import { builtinTargets } from '@spillway/target-descriptions';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeFault, type Outcome } from './campaign.js';

/** Some Csmith programs never end. One that greedy's build does not finish at once is passed over. */
const REFERENCE_SECONDS = 1;
const CANDIDATE_SECONDS = 20;

export interface CsmithOptions {
  readonly targets: readonly MachineName[];
  /** As in `O2`. */
  readonly levels: readonly string[];
  readonly presets: readonly Preset[];
  readonly cflags: readonly string[];
  /** Builds each program for every target at every level, rather than for the one pair that its seed picks. */
  readonly everyBuild?: boolean;
  /** The most functions in a program. Csmith's default is 10. */
  readonly maxFuncs?: string;
}

function allocateMir(path: string, preset: Preset): string {
  const module = readMir(readFileSync(path, 'utf8'), { fileName: path, targets: builtinTargets });
  let text = module.header;
  for (let index = 0; index < module.functionCount; index++) {
    const read = module.readFunction(index);
    text += read.write(allocate(read.fn, module.target, { preset }).allocation);
  }
  return text;
}

async function referenceOutput(program: Program): Promise<string | undefined> {
  const executable = await link(program.machine, await buildWithLlvm(program));
  try {
    return await execute(program.machine, executable, REFERENCE_SECONDS);
  } catch (error) {
    if (error instanceof ToolFailure) return undefined;
    throw error;
  }
}

async function compareBuilds(
  program: Program,
  expected: string,
  presets: readonly Preset[],
): Promise<string | undefined> {
  const { machine, folder } = program;
  const tried = new Set<string>();
  for (const preset of presets) {
    try {
      const text = allocateMir(program.mir, preset);
      if (tried.has(text)) continue;
      tried.add(text);
      const path = join(folder, `${preset}.mir`);
      writeFileSync(path, text);
      const output = await execute(machine, await link(machine, await finish(machine, path)), CANDIDATE_SECONDS);
      if (output !== expected)
        return `${preset}: prints ${output.trim()}, but greedy's build prints ${expected.trim()}`;
    } catch (error) {
      return `${preset}: ${describeFault(error)}`;
    }
  }
  return undefined;
}

export async function csmithCase(seed: number, options: CsmithOptions): Promise<Outcome> {
  const builds = options.levels.flatMap((level) => options.targets.map((target) => ({ level, target })));
  const folder = mkdtempSync(join(tmpdir(), 'spillway-csmith-'));
  try {
    // Csmith leaves a file in its working folder.
    const size = options.maxFuncs === undefined ? [] : ['--max-funcs', options.maxFuncs];
    const source = execFileSync('csmith', ['--seed', String(seed), '--no-argc', ...size], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    const path = join(folder, 'program.c');
    writeFileSync(path, source);
    for (const { level, target } of options.everyBuild ? builds : [builds[seed % builds.length]]) {
      const program = await compile(path, machines[target], folder, [
        `-${level}`,
        '-idirafter',
        '/usr/include/csmith',
        ...options.cflags,
      ]);
      const expected = await referenceOutput(program);
      if (expected === undefined) return "passed over (greedy's build does not finish)";
      const fault = await compareBuilds(program, expected, options.presets);
      if (fault === undefined) continue;
      return {
        message: `${target} -${level} ${fault}`,
        files: { '.mir': readFileSync(program.mir, 'utf8'), '.c': source },
      };
    }
    return 'passed';
  } finally {
    rmSync(folder, { recursive: true });
  }
}
