import { machines } from '@spillway/bench/toolchain';
import { Random } from '@spillway/testing/internal';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Outcome } from '../campaign.js';
import { buildFor, inScratch, type BuildOptions } from '../compiler.js';
import { compareBuilds, type Verdict } from '../differential.js';
import { withMoreFlags } from './flags.js';
import { generateProgram } from './generate.js';
import { printStatement, shrinkStatement, type Statement } from './statement.js';

export interface ProgramOptions extends BuildOptions {
  readonly shrink: boolean;
}

const PURPOSE = 0x666c6167;

export function programCase(seed: number, options: ProgramOptions): Promise<Outcome> {
  const random = new Random(seed, PURPOSE);
  const cflags = [...options.cflags, ...(options.mirText ? ['-DWITHOUT_ASM_GOTO'] : [])];
  const build = withMoreFlags(random, buildFor(seed, { ...options, cflags }));
  const hasExceptions = !options.mirText && !machines[build.target].bareMetal && random.chance(0.5);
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
