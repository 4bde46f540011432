import { InputError } from '@spillway/ir';
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

export const LLVM_VERSION = 22;

export function majorVersion(command: string): number | undefined {
  const { stdout } = spawnSync(command, ['--version'], { encoding: 'utf8' });
  const version = /(?:clang version|LLVM version|LLD) (\d+)/.exec(stdout ?? '');
  return version ? Number(version[1]) : undefined;
}

function isProgram(path: string): boolean {
  try {
    const status = statSync(path);
    return status.isFile() && (status.mode & 0o111) !== 0;
  } catch {
    return false;
  }
}

/** The programs that may be the tool, best first. Looks in `folder`, or without one on PATH, and runs nothing. */
export function candidatesFor(tool: string, folder: string | undefined): string[] {
  const folders = folder ? [folder] : (process.env.PATH ?? '').split(delimiter);
  return [`${tool}-${LLVM_VERSION}`, tool].flatMap(
    (name) => folders.map((own) => resolve(own, name)).find(isProgram) ?? [],
  );
}

export function findTool(tool: string, folder: string | undefined): string {
  let found = `${tool} is not ${folder ? `in ${folder}` : 'on PATH'}`;
  for (const command of candidatesFor(tool, folder)) {
    const version = majorVersion(command);
    if (version === LLVM_VERSION) return command;
    if (version !== undefined) found = `${command} is version ${version}`;
  }
  throw new InputError(
    `cc needs clang and llc of LLVM ${LLVM_VERSION}, but ${found}.\n` +
      `Install them (on Debian: apt-get install clang-${LLVM_VERSION} llvm-${LLVM_VERSION}-dev), ` +
      'or name their folder in SPILLWAY_LLVM or --spillway-llvm=FOLDER.',
  );
}
