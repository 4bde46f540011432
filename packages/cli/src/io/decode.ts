import { InputError } from '@spillway/ir';
import { isAscii, isUtf8 } from 'node:buffer';

function startsWith(bytes: Buffer, ...prefix: number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

/** By the byte-order mark or, without one, by the zero half of the first character, which is ASCII in every format. */
function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWith(bytes, 0xff, 0xfe) || (bytes[0] > 0 && bytes[1] === 0 && bytes[2] > 0)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return 'utf-16be';
  return undefined;
}

function firstInvalidLine(bytes: Buffer): number {
  for (let line = 1, start = 0; ; line++) {
    const end = bytes.indexOf('\n', start);
    if (end < 0 || !isUtf8(bytes.subarray(start, end))) return line;
    start = end + 1;
  }
}

function decodeCharacters(bytes: Buffer, name: string): string {
  const refuse = (cause: string): never => {
    throw new InputError(`${name}: ${cause}`);
  };
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff))
    refuse('this is UTF-32; save it as UTF-8');
  const order = utf16Order(bytes);
  if (order) {
    try {
      return new TextDecoder(order, { fatal: true }).decode(bytes);
    } catch {
      refuse('this begins as UTF-16 but is damaged or cut short');
    }
  }
  if (startsWith(bytes, 0x42, 0x43, 0xc0, 0xde)) {
    refuse('this is LLVM bitcode; make MIR of it with llc -O2 -no-x86-call-frame-opt -stop-after=machine-scheduler');
  }
  if (startsWith(bytes, 0x1f, 0x8b)) refuse('this is compressed with gzip; unpack it first');
  if (bytes.includes(0)) refuse('this is a binary file, not text');
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (!isUtf8(bytes))
    throw new InputError(`${name}:${firstInvalidLine(bytes)}: this line is not UTF-8; save the file as UTF-8`);
  return bytes.toString('utf8', startsWith(bytes, 0xef, 0xbb, 0xbf) ? 3 : 0);
}

/** Text without a byte-order mark and with LF line ends. No code page is guessed. */
export function decode(bytes: Buffer, name: string): string {
  const text = decodeCharacters(bytes, name);
  return text.includes('\r') ? text.replace(/\r{1,2}\n|\r/g, '\n') : text;
}
