import { InputError } from '@spillway/ir';
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

const VERSION = 22;

export interface Llvm {
  readonly clang: string;
  readonly llc: string;
}

function majorVersion(command: string): number | undefined {
  const { stdout } = spawnSync(command, ['--version'], { encoding: 'utf8' });
  const version = /(?:clang|LLVM) version (\d+)/.exec(stdout ?? '');
  return version ? Number(version[1]) : undefined;
}

function findTool(tool: string, folder: string | undefined): string {
  let found = `${tool} is not ${folder ? `in ${folder}` : 'on PATH'}`;
  for (const name of [`${tool}-${VERSION}`, tool]) {
    const command = folder ? resolve(folder, name) : name;
    const version = majorVersion(command);
    if (version === VERSION) return command;
    if (version !== undefined) found = `${command} is version ${version}`;
  }
  throw new InputError(
    `cc needs clang and llc of LLVM ${VERSION}, but ${found}.\n` +
      `Install them (on Debian: apt-get install clang-${VERSION} llvm-${VERSION}), ` +
      'or name their folder in SPILLWAY_LLVM or --spillway-llvm=FOLDER.',
  );
}

/** Looks in `folder`, or without one on PATH. */
export function findLlvm(folder: string | undefined): Llvm {
  return { clang: findTool('clang', folder), llc: findTool('llc', folder) };
}
