import { Option, type Command } from 'commander';
import { availableParallelism } from 'node:os';
import { ExitCode, JobFailure } from '../errors.js';
import { formatColumns } from '../io/columns.js';
import { writeOutputs } from '../io/write-outputs.js';
import { askServer, type ServerStatus } from '../server/client.js';
import type { ServerOptions } from '../server/run-server.js';
import { socketPath } from '../server/socket-path.js';
import { parseJobs, parsePositive } from './numbers.js';

interface SocketFlag {
  readonly socket?: string;
}

const IDLE_SECONDS = 300;

const EXAMPLES = `
The compiler starts the server when it needs it, and the server exits when it is idle.

Examples:
  spillway server status
  spillway server start --idle 3600
  spillway server stop`;

function describe(socket: string, status: ServerStatus): string {
  return formatColumns([
    ['pid', `${status.pid}`],
    ['socket', socket],
    ['build', status.version],
    ['functions', `${status.functions} served, ${status.failures} failed`],
    ['clients', `${status.clients}`],
    ['threads', `${status.threads}`],
    ['processor time', `${status.processorSeconds.toFixed(2)} s in ${Math.round(status.uptimeSeconds)} s`],
    ['memory', `${Math.round(status.memoryBytes / 1e6)} MB`],
  ]);
}

async function showStatus({ socket: given, json }: SocketFlag & { readonly json?: boolean }): Promise<void> {
  const socket = socketPath(given);
  const status = await askServer(socket, 'status');
  const text = json
    ? `${JSON.stringify({ running: status !== undefined, socket, ...status }, null, 2)}\n`
    : status
      ? describe(socket, status)
      : `No server listens on ${socket}.\n`;
  await writeOutputs([{ path: '-', chunks: [text] }]);
  if (!status) throw new JobFailure(ExitCode.Refused);
}

export function addServerCommand(program: Command): void {
  const server = program
    .command('server')
    .description('start, show or stop the server that allocates for the compiler')
    .addHelpText('after', EXAMPLES);
  const withSocket = (name: string, description: string): Command =>
    server
      .command(name)
      .description(description)
      .option('--socket <path>', "the socket, in a folder private to you (default: this build's own)");
  const withLimits = (command: Command): Command =>
    command
      .addOption(
        new Option('--idle <seconds>', 'exit after this long without work')
          .env('SPILLWAY_SERVER_IDLE')
          .argParser(parsePositive)
          .default(IDLE_SECONDS),
      )
      .addOption(
        new Option('-j, --jobs <n>', 'use up to this many threads')
          .env('SPILLWAY_SERVER_JOBS')
          .argParser(parseJobs)
          // Even on one core, a long function must not hold up the other clients.
          .default(Math.max(2, availableParallelism()), 'one for each core, and at least 2'),
      );

  withLimits(withSocket('start', 'start a server in the background, unless one listens')).action(
    async (flags: SocketFlag & ServerOptions) =>
      (await import('../server/start-server.js')).startServer(socketPath(flags.socket), flags),
  );
  withSocket('status', 'show the server; the exit status is 1 if none listens')
    .option('--json', 'print JSON')
    .action(showStatus);
  withSocket('stop', 'stop the server, if one listens').action(
    async ({ socket }: SocketFlag) => void (await askServer(socketPath(socket), 'stop')),
  );
  withLimits(withSocket('run', 'serve in the foreground'))
    .addOption(new Option('--stdio', 'serve one client on standard input and output').conflicts('socket'))
    .action(async (flags: SocketFlag & ServerOptions & { readonly stdio?: boolean }) => {
      const { runOnSocket, runOnStandardStreams } = await import('../server/run-server.js');
      await (flags.stdio ? runOnStandardStreams() : runOnSocket(socketPath(flags.socket), flags));
    });
  server
    .command('replay')
    .description('serve again the request that a fault has left')
    .argument('<file>', 'a saved request')
    .option('-o, --output <file>', 'write the body of the reply')
    .action(async (file: string, { output }: { readonly output?: string }) =>
      (await import('../server/replay.js')).replay(file, output),
    );
}
