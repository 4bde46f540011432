/** Damaged requests. Each must get an answer or a closed connection, and soon. */
import { llvmTool } from '@spillway/bench/toolchain';
import type { Random } from '@spillway/testing/internal';
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import type { Workshop } from './workshop.js';

const ANSWER_SECONDS = 30;
const WORD = 4;
const ODD_WORDS = [0, 1, -1, 255, 65_536, 2 ** 24, 2 ** 31 - 1, -(2 ** 31)];

/** Undefined if the connection ends before a frame does. The server's own reader is on trial, so it is not used. */
async function readFrame(connection: Socket): Promise<Buffer | undefined> {
  let held = Buffer.alloc(0);
  for await (const chunk of connection as AsyncIterable<Buffer>) {
    held = Buffer.concat([held, chunk]);
    if (held.length >= WORD && held.length >= WORD + held.readUInt32LE(0)) return held;
  }
  return undefined;
}

/** What the plugin sends for one function, taken by a listener that never answers. */
export async function recordRequest(workshop: Workshop): Promise<Buffer> {
  const socket = join(workshop.folder, 'recorder');
  let request: Buffer | undefined;
  const recorder = createServer((connection) => void readFrame(connection).then((frame) => (request ??= frame)));
  await once(recorder.listen(socket), 'listening');
  const flags = workshop.flags.map((flag) => flag.replace(/^(-spillway-socket=).*/, `$1${socket}`));
  const ending = await workshop.build([llvmTool('clang'), ...flags]).finally(() => recorder.close());
  if (!request || ending !== 'clear error') throw new Error(`without an answer, the build ends: ${ending}`);
  return request;
}

export function damage(random: Random, request: Buffer): Buffer {
  const frame = Buffer.from(request);
  const words = frame.length / WORD;
  switch (random.below(8)) {
    case 0:
      return frame.subarray(0, random.below(frame.length));
    case 1:
      frame.writeUInt32LE(random.pick([2 ** 28 + WORD, 2 ** 31, 2 ** 32 - 1]));
      return frame;
    case 2:
      frame.writeUInt32LE(random.below(frame.length - WORD));
      return frame;
    default:
      // The function comes last, after the table of registers.
      for (let left = random.between(1, 3); left > 0; left--) {
        const word = words - 1 - random.below(random.chance(0.8) ? Math.floor(words / 2) : words - 1);
        frame.writeInt32LE(random.pick([...ODD_WORDS, random.below(64)]), WORD * word);
      }
      return frame;
  }
}

/** A server keeps the table of registers under the hash that comes before it. This spoils the table's triple alone. */
export function damageTable(request: Buffer): Buffer {
  const settingsEnd = WORD * (2 + Math.ceil(request.readUInt32LE(WORD) / WORD));
  return Buffer.from(request).fill('?', settingsEnd + 4 * WORD, settingsEnd + 5 * WORD);
}

export async function send(socket: string, frame: Buffer): Promise<'served' | 'refused'> {
  const connection = connect(socket).setTimeout(1000 * ANSWER_SECONDS, () =>
    connection.destroy(new Error(`no answer for ${ANSWER_SECONDS} s`)),
  );
  const isWhole = frame.length >= WORD && frame.length >= WORD + frame.readUInt32LE(0);
  if (isWhole) connection.write(frame);
  else connection.end(frame);
  const reply = await readFrame(connection).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ECONNRESET' && error.code !== 'EPIPE') throw error;
  });
  return reply && reply.readUInt32LE(WORD) === 0 ? 'served' : 'refused';
}
