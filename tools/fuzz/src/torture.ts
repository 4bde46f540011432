/** GCC's gcc.c-torture/execute, from Debian's gcc-12-source. Each program checks itself, and exits with 0 if it is right. */
import { cached, run, ToolFailure } from '@spillway/bench/toolchain';
import { mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Outcome } from './campaign.js';
import { buildFor, CLANG, describeBuild, outputOf, spillwayFor, type BuildOptions } from './compiler.js';

export const GCC_SOURCE = '/usr/src/gcc-12';
/** As many as GCC 12.2 has. */
export const TORTURE_PROGRAMS = 1653;
const FOLDER = 'dist/fuzz/gcc-testsuite';
const SECONDS = 20;
/** Much of it is older than prototypes. */
const FLAGS = [
  ...['-std=gnu99', '-fcommon', '-fwrapv', '-UNDEBUG'],
  ...['implicit', 'int-conversion', 'incompatible-pointer-types', 'return-mismatch'].map((name) => `-Wno-${name}`),
];

/** Unpacks the suite once, and lists its programs. Those in builtins/ need files of their own, and are left out. */
export async function findTorturePrograms(): Promise<string[]> {
  await cached(FOLDER, (draft) => {
    const archive = join(GCC_SOURCE, readdirSync(GCC_SOURCE).find((name) => /^gcc-.*\.tar/.test(name)) ?? 'gcc.tar.xz');
    const wanted = ['gcc.c-torture/execute', 'gcc.dg/*.h'].map((path) => `*/gcc/testsuite/${path}`);
    mkdirSync(draft);
    return run('tar', ['-xf', archive, '-C', draft, '--strip-components=3', '--wildcards', ...wanted]);
  });
  return ['', 'ieee'].flatMap((part) => {
    const folder = join(FOLDER, 'gcc.c-torture/execute', part);
    const names = readdirSync(folder).filter((name) => name.endsWith('.c'));
    return names.sort().map((name) => join(folder, name));
  });
}

/** The seed is the program's number. */
export async function tortureCase(seed: number, programs: readonly string[], options: BuildOptions): Promise<Outcome> {
  const source = programs[seed % programs.length];
  const build = buildFor(seed, { ...options, cflags: [...FLAGS, ...options.cflags] });
  const ours = await outputOf(await spillwayFor(build.preset, options), build, source, SECONDS);
  if (!(ours instanceof ToolFailure)) return 'passed';
  if ((await outputOf(CLANG, build, source, SECONDS)) instanceof ToolFailure)
    return 'passed over (fails with plain clang)';
  return { message: `${basename(source)}, ${describeBuild(build)}: ${ours.message}`, files: {} };
}
