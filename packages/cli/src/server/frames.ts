/** The server's protocol, which docs/cli.md describes. */
import { InputError } from '@spillway/ir';

const WORD = 4;
const MOST_FRAME_BYTES = 2 ** 28;

export enum ReplyStatus {
  Done = 0,
  Failed = 1,
}

export interface Request {
  readonly settings: Readonly<Record<string, unknown>>;
  /** Aligned to a word, if the payload is. */
  readonly body: Uint8Array;
}

export interface Reply {
  readonly status: ReplyStatus;
  readonly text: string;
  readonly body: Uint8Array;
}

const NO_BODY = new Uint8Array(0);
const padded = (length: number): number => Math.ceil(length / WORD) * WORD;
const viewOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** A frame of some words, a text and a body. */
function frameOf(words: readonly number[], text: string, body: Uint8Array): Uint8Array {
  const textLength = Buffer.byteLength(text);
  const textStart = WORD * (words.length + 2);
  const frame = Buffer.alloc(textStart + padded(textLength) + body.length);
  [frame.length - WORD, ...words, textLength].forEach((word, index) => frame.writeUInt32LE(word, WORD * index));
  frame.write(text, textStart);
  frame.set(body, frame.length - body.length);
  return frame;
}

function splitTextAndBody(bytes: Uint8Array): [text: string, body: Uint8Array] {
  const view = viewOf(bytes);
  const textLength = bytes.length < WORD ? Infinity : view.readUInt32LE(0);
  const bodyStart = WORD + padded(textLength);
  if (bodyStart > bytes.length) throw new InputError(`a frame of ${bytes.length} bytes is too short for its text`);
  return [view.toString('utf8', WORD, WORD + textLength), bytes.subarray(bodyStart)];
}

export function requestFrame(settings: Request['settings'], body: Uint8Array = NO_BODY): Uint8Array {
  return frameOf([], JSON.stringify(settings), body);
}

export function replyFrame(status: ReplyStatus, text: string, body: Uint8Array = NO_BODY): Uint8Array {
  return frameOf([status], text, body);
}

export function parseRequest(payload: Uint8Array): Request {
  const [text, body] = splitTextAndBody(payload);
  let settings: unknown;
  try {
    settings = JSON.parse(text);
  } catch (error) {
    throw new InputError(`the settings of a request are not JSON: ${(error as Error).message}`);
  }
  if (typeof settings !== 'object' || settings === null || Array.isArray(settings))
    throw new InputError('the settings of a request are not a JSON object');
  return { settings: settings as Request['settings'], body };
}

export function functionNameIn(settings: Request['settings']): string | undefined {
  return typeof settings.function === 'string' ? settings.function : undefined;
}

export function parseReply(payload: Uint8Array): Reply {
  const [text, body] = splitTextAndBody(payload.subarray(WORD));
  return { status: viewOf(payload).readUInt32LE(0), text, body };
}

/** The payloads of a stream, each in a buffer of its own. Memory is taken as bytes come, not as a length promises them. */
export async function* readFrames(stream: AsyncIterable<Buffer>): AsyncGenerator<Uint8Array, void> {
  let chunks: Buffer[] = [];
  let held = 0;
  /** The length of the payload that is coming, once its first word is read. */
  let length: number | undefined;
  for await (const chunk of stream) {
    chunks.push(chunk);
    held += chunk.length;
    while (held >= (length ?? WORD)) {
      const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      const taken = length ?? WORD;
      chunks = held > taken ? [bytes.subarray(taken)] : [];
      held -= taken;
      if (length !== undefined) yield new Uint8Array(bytes.subarray(0, length));
      length = length === undefined ? bytes.readUInt32LE(0) : undefined;
      if (length !== undefined && length > MOST_FRAME_BYTES)
        throw new InputError(`a frame of ${length} bytes is larger than the limit of ${MOST_FRAME_BYTES}`);
    }
  }
  if (held > 0 || length !== undefined) throw new InputError('the input ends in the middle of a frame');
}
