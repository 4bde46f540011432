/** Csmith's programs: integers, pointers and structures, in tangled control flow. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Outcome } from './campaign.js';
import { buildFor, inScratch, type BuildOptions } from './compiler.js';
import { compareBuilds } from './differential.js';

export interface CsmithOptions extends BuildOptions {
  /** The most functions in a program. Csmith's default is 10. */
  readonly maxFuncs?: string;
}

export function csmithCase(seed: number, options: CsmithOptions): Promise<Outcome> {
  const size = options.maxFuncs === undefined ? [] : ['--max-funcs', options.maxFuncs];
  const build = buildFor(seed, { ...options, cflags: ['-idirafter', '/usr/include/csmith', ...options.cflags] });
  return inScratch(async (folder) => {
    // Csmith leaves a file in its working folder. Members of packed structures would be misaligned behind pointers.
    const source = execFileSync('csmith', ['--seed', String(seed), '--no-argc', '--no-packed-struct', ...size], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    writeFileSync(join(folder, 'program.c'), source);
    const verdict = await compareBuilds(join(folder, 'program.c'), build, options);
    return typeof verdict === 'string' ? verdict : { ...verdict, files: { '.c': source } };
  });
}
