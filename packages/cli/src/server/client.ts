import { InputError } from '@spillway/ir';
import { connect } from 'node:net';
import { describeSystemError } from '../errors.js';
import { parseReply, readFrames, ReplyStatus, requestFrame } from './frames.js';

export interface ServerStatus {
  readonly pid: number;
  readonly version: string;
  /** Those connected, besides the one who asks. */
  readonly clients: number;
  readonly functions: number;
  readonly failures: number;
  readonly threads: number;
  readonly processorSeconds: number;
  readonly memoryBytes: number;
  readonly uptimeSeconds: number;
}

const ANSWER_SECONDS = 30;
const NO_SERVER = ['ENOENT', 'ECONNREFUSED', 'ENOTSOCK', 'ECONNRESET', 'EPIPE'];

/** Nothing if no server listens there. After `stop`, it returns once the server has closed the connection. */
export async function askServer(socket: string, control: 'status' | 'stop'): Promise<ServerStatus | undefined> {
  const connection = connect(socket).setTimeout(1000 * ANSWER_SECONDS, () =>
    connection.destroy(new InputError(`the server on ${socket} has not answered for ${ANSWER_SECONDS} s`)),
  );
  let status: ServerStatus | undefined;
  try {
    connection.write(requestFrame({ control }));
    for await (const payload of readFrames(connection)) {
      const reply = parseReply(payload);
      if (reply.status !== ReplyStatus.Done) throw new InputError(`${socket}: ${reply.text}`);
      status = JSON.parse(new TextDecoder().decode(reply.body)) as ServerStatus;
      if (control === 'status') break;
    }
  } catch (error) {
    if (!NO_SERVER.includes((error as NodeJS.ErrnoException).code ?? ''))
      throw describeSystemError(`reach the server on ${socket}`, error);
  } finally {
    connection.destroy();
  }
  return status;
}
