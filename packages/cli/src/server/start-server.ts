import { InputError } from '@spillway/ir';
import { spawn, type ChildProcess } from 'node:child_process';
import * as fs from 'node:fs';
import { devNull } from 'node:os';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildId } from '../build-id.js';
import { COMMAND_FILE } from '../command-file.js';
import { describeSystemError } from '../errors.js';
import { askServer, type ServerStatus } from './client.js';
import type { ServerOptions } from './run-server.js';

const START_SECONDS = 120;
/** A lock this old is disregarded, even if some process has its holder's number. */
const LOCK_SECONDS = 30;
const POLL_MILLISECONDS = { starter: 10, others: 50 };
/** Node sees to it that a child inherits no descriptor up to this one. */
const LAST_SAFE_DESCRIPTOR = 15;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

function isAbandoned(lock: string): boolean {
  try {
    process.kill(Number(fs.readlinkSync(lock)), 0);
    return Date.now() - fs.lstatSync(lock).mtimeMs > 1000 * LOCK_SECONDS;
  } catch (error) {
    return codeOf(error) !== 'ENOENT';
  }
}

/** The lock only saves work: if two hold it, two servers start, and one of them soon exits. */
function tryToLock(lock: string): boolean {
  try {
    if (isAbandoned(lock)) fs.rmSync(lock, { force: true });
    fs.symlinkSync(String(process.pid), lock);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw describeSystemError(`make ${lock}`, error);
  }
}

function inheritableDescriptors(): number[] {
  const listing = ['/proc/self/fd', '/dev/fd'].find((folder) => fs.existsSync(folder));
  const names = listing === undefined ? [] : fs.readdirSync(listing);
  // The listing had a descriptor of its own, which is closed again.
  return names.map(Number).filter((fd) => fd > LAST_SAFE_DESCRIPTOR && fs.existsSync(`${listing}/${fd}`));
}

/** The daemon has a session of its own, and neither the descriptors, nor the working or temporary folder of the build. */
function spawnDaemon(socket: string, { jobs, idle }: ServerOptions): ChildProcess {
  const nothing = fs.openSync(devNull, 'r');
  try {
    const stdio: ('ignore' | 'pipe' | number)[] = ['ignore', 'ignore', 'pipe'];
    for (const fd of inheritableDescriptors()) stdio[fd] = nothing;
    return spawn(
      process.execPath,
      [COMMAND_FILE, 'server', 'run', `--socket=${socket}`, `--jobs=${jobs}`, `--idle=${idle}`],
      {
        cwd: '/',
        detached: true,
        env: { ...process.env, TMPDIR: dirname(socket) },
        stdio: Array.from(stdio, (entry) => entry ?? 'ignore'),
      },
    );
  } finally {
    fs.closeSync(nothing);
  }
}

/** Returns once some server listens, or with nothing at the deadline. */
async function launch(socket: string, options: ServerOptions, deadline: number): Promise<ServerStatus | undefined> {
  const daemon = spawnDaemon(socket, options);
  let said = '';
  let ending: string | undefined;
  daemon.stderr?.setEncoding('utf8').on('data', (text: string) => (said += text));
  daemon.on('error', ({ message }) => (ending ??= message));
  daemon.on('close', (status, signal) => (ending ??= said.trim() || `it ended with ${signal ?? `status ${status}`}`));
  try {
    while (Date.now() < deadline) {
      await sleep(POLL_MILLISECONDS.starter);
      const ended = ending;
      const status = await askServer(socket, 'status');
      if (status) return status;
      if (ended !== undefined) throw new InputError(`the server did not start: ${ended.replace(/^spillway: /, '')}`);
    }
    daemon.kill();
    return undefined;
  } finally {
    daemon.stderr?.destroy();
    daemon.unref();
  }
}

/** Returns once a server of this build listens on the socket. Of many calls at once, one starts it and the others wait. */
export async function startServer(socket: string, options: ServerOptions): Promise<void> {
  const lock = `${socket}.lock`;
  const deadline = Date.now() + 1000 * START_SECONDS;
  let status = await askServer(socket, 'status');
  while (!status) {
    if (Date.now() >= deadline) throw new InputError(`no server listens on ${socket} after ${START_SECONDS} s`);
    const locked = tryToLock(lock);
    try {
      if (!locked) await sleep(POLL_MILLISECONDS.others);
      status = await askServer(socket, 'status');
      if (locked) status ??= await launch(socket, options, deadline);
    } finally {
      if (locked) fs.rmSync(lock, { force: true });
    }
  }
  if (status.version === buildId()) return;
  throw new InputError(`the server on ${socket} is build ${status.version} of Spillway, and this is ${buildId()}`);
}
