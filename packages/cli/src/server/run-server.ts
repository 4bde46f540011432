import { InputError } from '@spillway/ir';
import { once } from 'node:events';
import { lstatSync, renameSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { describeSystemError, ExitCode, JobFailure } from '../errors.js';
import { STOP_SIGNALS } from '../io/write-outputs.js';
import { askServer } from './client.js';
import { Server } from './server.js';
import { provisionalPath } from './socket-path.js';

export interface ServerOptions {
  readonly jobs: number;
  /** Seconds. */
  readonly idle: number;
}

const WATCH_MILLISECONDS = 250;

/** Serves until `work` has settled or the server is stopped, and calls `watch` now and then. */
async function runUntil(server: Server, work: Promise<unknown>, watch: () => void): Promise<void> {
  const watcher = setInterval(watch, WATCH_MILLISECONDS);
  for (const signal of STOP_SIGNALS) process.on(signal, server.stop);
  try {
    await Promise.race([work, server.stopped]);
  } finally {
    clearInterval(watcher);
    for (const signal of STOP_SIGNALS) process.off(signal, server.stop);
  }
}

/** Serves one client on standard input and output. */
export async function runOnStandardStreams(): Promise<void> {
  const server = new Server(1);
  const parent = process.ppid;
  let intact = true;
  const work = server.serve(process.stdin, process.stdout).then((ended) => (intact = ended));
  // The end of the input is no sign of a killed client here: the requests may come from a file.
  await runUntil(server, work, () => process.ppid === parent || server.stop());
  const failed = !intact;
  process.stdin.destroy();
  await server.close();
  if (failed) throw new JobFailure(ExitCode.Refused);
}

/**
 * The server takes the socket's name by renaming, once it listens, so a socket that refuses a connection is dead. Of
 * servers that start at once, each serves those who reached it, and all but the last then find the name taken and exit.
 */
export async function runOnSocket(socket: string, { jobs, idle }: ServerOptions): Promise<void> {
  const present = lstatSync(socket, { throwIfNoEntry: false });
  if (present && !present.isSocket()) throw new InputError(`${socket} exists, and is not a socket`);
  const rival = await askServer(socket, 'status');
  if (rival) throw new InputError(`a server already listens on ${socket}, as process ${rival.pid}`);

  const server = new Server(jobs);
  const connections = new Set<Socket>();
  const listener = createServer((connection) => {
    connections.add(connection);
    connection.on('error', () => connection.destroy()).on('close', () => connections.delete(connection));
    void server.serve(connection, connection).finally(() => connection.destroy());
  });
  let inode: number | undefined;
  const hasName = (): boolean => inode !== undefined && lstatSync(socket, { throwIfNoEntry: false })?.ino === inode;
  const giveUpName = (): void => void (hasName() && rmSync(socket, { force: true }));
  try {
    const provisional = provisionalPath(socket);
    rmSync(provisional, { force: true });
    await once(listener.listen(provisional), 'listening');
    inode = lstatSync(provisional).ino;
    renameSync(provisional, socket);
    // An error from now on is a connection that could not be accepted, whose client tries again.
    listener.on('error', () => {});
    await runUntil(server, server.stopped, () => {
      if (server.clientCount > 0) return;
      // The name goes a turn before the server does, so that a client who has just connected is still served.
      if (!hasName()) server.stop();
      else if (server.secondsSinceWork >= idle) giveUpName();
    });
  } catch (error) {
    throw describeSystemError(`listen on ${socket}`, error);
  } finally {
    giveUpName();
    listener.close();
    for (const connection of connections) connection.destroy();
    await server.close();
  }
}
