import { machines } from '@spillway/bench/toolchain';
import { Random } from '@spillway/testing/internal';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Outcome } from '../campaign.js';
import { buildFor, inScratch, MACHINE_VERIFIER, type Build, type BuildOptions } from '../compiler.js';
import { compareBuilds, type Verdict } from '../differential.js';
import { generateProgram } from './generate.js';
import { printStatement, shrinkStatement, type Statement } from './statement.js';

export interface ProgramOptions extends BuildOptions {
  readonly shrink: boolean;
}

const PURPOSE = 0x666c6167;
const ANY_MACHINE = ['-g', '-fno-omit-frame-pointer', '-fomit-frame-pointer', MACHINE_VERIFIER];
const PROCESSOR = existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
const NEEDED_FEATURES: Readonly<Record<string, string>> = { '-march=haswell': 'avx2', '-march=x86-64-v4': 'avx512vl' };

function withMoreFlags(random: Random, build: Build): Build {
  const { family, bareMetal } = machines[build.target];
  const more = [...ANY_MACHINE, ...(bareMetal ? [] : ['-fPIC', '-fstack-protector-all'])];
  if (family === 'x86') more.push('-march=haswell');
  if (build.target === 'x86-64') more.push('-march=x86-64-v4');
  const chosen = random.some(more, 0.25).filter((flag) => PROCESSOR.includes(NEEDED_FEATURES[String(flag)] ?? ''));
  return { ...build, flags: [...build.flags, ...chosen.flat()] };
}

export function programCase(seed: number, options: ProgramOptions): Promise<Outcome> {
  const random = new Random(seed, PURPOSE);
  const build = withMoreFlags(random, buildFor(seed, options));
  const hasExceptions = !machines[build.target].bareMetal && random.chance(0.5);
  const ending = hasExceptions ? '.cpp' : '.c';
  return inScratch(async (folder) => {
    const judge = (program: Statement): Promise<Verdict> => {
      writeFileSync(join(folder, `program${ending}`), printStatement(program));
      return compareBuilds(join(folder, `program${ending}`), build, options);
    };
    let program = generateProgram(seed, hasExceptions);
    let verdict = await judge(program);
    if (typeof verdict === 'string') return verdict;
    if (options.shrink) {
      program = await shrinkStatement(program, async (candidate) => {
        const own = await judge(candidate);
        if (typeof own !== 'string') verdict = own;
        return typeof own !== 'string';
      });
    }
    const settings = `// ${[build.target, build.preset, ...build.flags].join(' ')}\n`;
    return { ...verdict, files: { [ending]: settings + printStatement(program) } };
  });
}
