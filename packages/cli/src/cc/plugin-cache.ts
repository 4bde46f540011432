/** Compiles the plugin against the user's LLVM on first use, and keeps it. */
import { InputError } from '@spillway/ir';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { COMMAND_FILE } from '../command-file.js';
import { describeSystemError } from '../errors.js';
import { socketPath } from '../server/socket-path.js';
import { candidatesFor, findTool } from './find-llvm.js';

const TELLING_HEADER = 'include/llvm/CodeGen/RegAllocRegistry.h';
const POLL_MILLISECONDS = 100;
/** After this, the holder of a lock is taken to be stuck, or to be another process with its number. */
const LONGEST_BUILD_MILLISECONDS = 300_000;

export interface Toolchain {
  readonly clang: string;
  /** Undefined if LLVM's headers are missing. */
  readonly plugin: string | undefined;
}

/** Beside the bundle, or at the top of the package. */
function sourceFolder(): string {
  const beside = join(dirname(COMMAND_FILE), 'plugin');
  return existsSync(beside) ? beside : resolve(beside, '../../plugin');
}

function sourceFiles(): string[] {
  const folder = sourceFolder();
  const names = readdirSync(folder).filter((name) => /\.(cpp|h)$/.test(name));
  return names.sort().map((name) => join(folder, name));
}

function cacheFolder(): string {
  const { SPILLWAY_CACHE_DIR: chosen, XDG_CACHE_HOME: caches } = process.env;
  return resolve(chosen || join(caches || join(homedir(), '.cache'), 'spillway'));
}

function pluginName(clang: string): string {
  const hash = createHash('sha256');
  const { size, mtimeMs } = statSync(clang);
  hash.update(`${clang} ${size} ${mtimeMs}`);
  for (const file of sourceFiles()) hash.update(readFileSync(file));
  return `spillway-${hash.digest('hex').slice(0, 16)}.so`;
}

/** A home may be read-only, as in some builds of packages. The server's folder is private too. */
function writableFolder(): string {
  const folder = cacheFolder();
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch (error) {
    if (process.env.SPILLWAY_CACHE_DIR) throw describeSystemError(`write to the cache folder ${folder}`, error);
    return dirname(socketPath());
  }
}

/** The folder that has LLVM's bin, include and lib. clang may be behind a wrapper, so it is asked. */
function findPrefix(clang: string): string {
  const { stdout } = spawnSync(clang, ['-print-resource-dir'], { encoding: 'utf8' });
  return resolve(stdout.trim(), '../../..');
}

function compile(clang: string, prefix: string, plugin: string): void {
  const ask = (...questions: string[]): string[] | undefined =>
    spawnSync(join(prefix, 'bin/llvm-config'), questions, { encoding: 'utf8' }).stdout?.trim().split(/\s+/);
  const flags = (ask('--cxxflags') ?? ['-std=c++17']).filter((flag) => !flag.startsWith('-I'));
  // In the GNU linkers LLVM's symbols are not global, so the plugin must name their library.
  const libraries = ask('--shared-mode')?.[0] === 'shared' ? [`-L${prefix}/lib`, ...(ask('--libs') ?? [])] : [];
  const draft = `${plugin}.${process.pid}`;
  // As one unit, so that LLVM's headers are read once.
  const input = sourceFiles()
    .filter((file) => file.endsWith('.cpp'))
    .map((file) => `#include "${file}"\n`)
    .join('');
  const args = ['--driver-mode=g++', `-I${prefix}/include`, ...flags, '-O1', '-DNDEBUG', '-w', '-fPIC', '-shared'];
  const { status, stderr } = spawnSync(clang, [...args, '-x', 'c++', '-', ...libraries, '-o', draft], {
    input,
    encoding: 'utf8',
  });
  if (status === 0) return renameSync(draft, plugin);
  rmSync(draft, { force: true });
  const log = (stderr ?? '').trim().split('\n').slice(0, 20).join('\n');
  throw new InputError(
    `cannot compile the plugin into ${dirname(plugin)}; SPILLWAY_ROUTE=text does without it:\n${log}`,
  );
}

function isHeld(lock: string): boolean {
  try {
    // Signal 0 only asks whether the process exists. An empty lock is just being written, and gives this one's group.
    process.kill(Number(readFileSync(lock, 'utf8')), 0);
    return Date.now() - statSync(lock).mtimeMs < LONGEST_BUILD_MILLISECONDS;
  } catch {
    return false;
  }
}

/** The lock only saves work: a plugin appears whole or not at all, so two builds at once do no harm. */
async function buildOnce(plugin: string, build: () => void): Promise<void> {
  const lock = `${plugin}.lock`;
  while (!existsSync(plugin)) {
    try {
      writeFileSync(lock, String(process.pid), { flag: 'wx' });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') {
        rmSync(lock, { force: true });
        throw describeSystemError(`write ${lock}`, error);
      }
      if (isHeld(lock)) await sleep(POLL_MILLISECONDS);
      else rmSync(lock, { force: true });
      continue;
    }
    try {
      if (!existsSync(plugin)) build();
    } finally {
      rmSync(lock, { force: true });
    }
  }
}

/** Once the plugin is cached, this starts no process. */
export async function findToolchain(llvmFolder: string | undefined): Promise<Toolchain> {
  for (const clang of candidatesFor('clang', llvmFolder)) {
    const plugin = join(cacheFolder(), pluginName(clang));
    if (existsSync(plugin)) return { clang, plugin };
  }
  const clang = findTool('clang', llvmFolder);
  const prefix = findPrefix(clang);
  if (!existsSync(join(prefix, TELLING_HEADER))) return { clang, plugin: undefined };
  const plugin = join(writableFolder(), pluginName(clang));
  await buildOnce(plugin, () => compile(clang, prefix, plugin));
  return { clang, plugin };
}
