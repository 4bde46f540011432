import { InputError } from '@spillway/ir';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { describeSystemError } from '../errors.js';
import { decode } from './decode.js';

/** Just under the longest string that Node can hold. */
const MAX_INPUT_MEGABYTES = 500;

export interface Input {
  /** For messages. */
  readonly name: string;
  readonly text: string;
}

function checkSize(bytes: number, name: string): void {
  if (bytes > MAX_INPUT_MEGABYTES * 1e6) {
    throw new InputError(`${name}: the input is larger than the limit of ${MAX_INPUT_MEGABYTES} MB; split the module`);
  }
}

async function readStream(stream: Readable, name: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    checkSize((size += chunk.length), name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readBytes(path: string, name: string): Promise<Buffer> {
  if (path === '-' || path === '/dev/stdin') return readStream(process.stdin, name);
  const status = statSync(path);
  if (!status.isFile()) return readStream(createReadStream(path), name);
  checkSize(status.size, name);
  return readFileSync(path);
}

/** Reads and decodes a file, or standard input for `-`. */
export async function readInput(path: string): Promise<Input> {
  const name = path === '-' ? '<stdin>' : path;
  try {
    return { name, text: decode(await readBytes(path, name), name) };
  } catch (error) {
    throw describeSystemError(`read ${name}`, error);
  }
}
