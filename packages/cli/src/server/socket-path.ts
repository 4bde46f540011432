import { InputError } from '@spillway/ir';
import { lstatSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { buildId } from '../build-id.js';
import { describeSystemError } from '../errors.js';

/** The least that any system allows. A longer path would be cut short in silence. */
const LONGEST_PATH = 103;

/** Where a new server listens until it takes the socket's name. */
export function provisionalPath(socket: string): string {
  return join(dirname(socket), `.${process.pid.toString(36).padStart(5, '0')}`);
}

function isShortEnough(socket: string): boolean {
  return [socket, provisionalPath(socket)].every((path) => Buffer.byteLength(path) <= LONGEST_PATH);
}

/** Whoever can reach the socket can have files read and written as the user, and whoever can replace it writes their code. */
function makePrivateFolder(folder: string): void {
  let status;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    status = lstatSync(folder);
  } catch (error) {
    throw describeSystemError(`make the server's folder ${folder}`, error);
  }
  const flaw = status.isSymbolicLink()
    ? 'is a symbolic link'
    : status.uid !== process.getuid?.()
      ? 'belongs to another user'
      : status.mode & 0o077
        ? `is open to others (mode ${(status.mode & 0o777).toString(8)}, not 700)`
        : undefined;
  if (flaw) throw new InputError(`the server's folder ${folder} ${flaw}; name a private one in SPILLWAY_SERVER_DIR`);
}

function defaultPath(): string {
  const { SPILLWAY_SERVER_DIR: chosen, XDG_RUNTIME_DIR: runtime } = process.env;
  const name = `${buildId()}.sock`;
  if (chosen) return join(chosen, name);
  const uid = process.getuid?.();
  const within = (parent: string): string => resolve(parent, `spillway-${uid}`, name);
  // After `su` or in a container, the variable may name another user's folder, or none.
  const hasRuntime = runtime && lstatSync(runtime, { throwIfNoEntry: false })?.uid === uid;
  return [...(hasRuntime ? [runtime] : []), tmpdir()].map(within).find(isShortEnough) ?? within('/tmp');
}

/** The absolute path of this build's socket, or of the given one. Makes its folder, and refuses one that is not private. */
export function socketPath(given?: string): string {
  const socket = resolve(given ?? defaultPath());
  if (!isShortEnough(socket)) {
    throw new InputError(
      `${socket} is too long for a socket (${LONGEST_PATH} bytes at most); name a shorter folder in SPILLWAY_SERVER_DIR`,
    );
  }
  makePrivateFolder(dirname(socket));
  return socket;
}
