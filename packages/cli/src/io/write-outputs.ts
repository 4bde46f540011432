import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { describeSystemError, UsageError } from '../errors.js';

export interface Output {
  /** `-` is standard output. */
  readonly path: string;
  readonly chunks: readonly (string | Uint8Array)[];
}

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A name for a descriptor that the caller opened. Replacing the file behind it would lose what others write there. */
const OPEN_DESCRIPTOR = /^\/(dev|proc\/\w+)\/fd\/\d+$/;

function standardStream(path: string): NodeJS.WriteStream | undefined {
  if (['-', '/dev/stdout', '/dev/fd/1'].includes(path)) return process.stdout;
  return ['/dev/stderr', '/dev/fd/2'].includes(path) ? process.stderr : undefined;
}

/** The regular file, present or not, that `path` leads to through any links; nothing for a device or a pipe. */
export function fileBehind(path: string): string | undefined {
  if (standardStream(path)) return undefined;
  // This also throws on a cycle of links, so the loop below ends.
  const status = fs.statSync(path, { throwIfNoEntry: false });
  if (status && !status.isFile() && !status.isDirectory()) return undefined;
  for (let file = path; ; file = resolve(dirname(file), fs.readlinkSync(file))) {
    file = join(fs.realpathSync.native(dirname(file)), basename(file));
    if (OPEN_DESCRIPTOR.test(file)) return undefined;
    if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  }
}

/** Fails now, not after the work, where `path` plainly cannot be written. */
export function checkWritable(path: string): void {
  try {
    const file = fileBehind(path);
    if (!file) return;
    fs.accessSync(dirname(file), fs.constants.W_OK);
    if (fs.existsSync(file)) fs.closeSync(fs.openSync(file, 'r+'));
  } catch (error) {
    throw describeSystemError(`write ${path}`, error);
  }
}

function writeChunks(path: string, flags: string, chunks: Output['chunks'], mode?: number): void {
  const descriptor = fs.openSync(path, flags);
  try {
    if (mode !== undefined) fs.fchmodSync(descriptor, mode);
    for (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
  } finally {
    fs.closeSync(descriptor);
  }
}

async function writeToDevice({ path, chunks }: Output): Promise<void> {
  const stream = standardStream(path);
  try {
    if (!stream) return writeChunks(path, 'a', chunks);
    for (const chunk of chunks) {
      await new Promise<void>((done, fail) => stream.write(chunk, (error) => (error ? fail(error) : done())));
    }
  } catch (error) {
    // A reader such as `head` has seen all that it wants.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE')
      throw describeSystemError(`write ${path === '-' ? 'standard output' : path}`, error);
  }
}

/** Writes every file beside its place before it renames any. */
function replaceFiles(outputs: readonly Output[]): void {
  const staged: { temporary: string; file: string }[] = [];
  let current = '';
  try {
    for (const { path, chunks } of outputs) {
      const file = fileBehind((current = path))!;
      const temporary = join(dirname(file), `.spillway-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
      staged.push({ temporary, file });
      writeChunks(temporary, 'wx', chunks, fs.statSync(file, { throwIfNoEntry: false })?.mode);
    }
    for (const { temporary, file } of staged) fs.renameSync(temporary, (current = file));
  } catch (error) {
    for (const { temporary } of staged) fs.rmSync(temporary, { force: true });
    throw describeSystemError(`write ${current}`, error);
  }
}

/**
 * Writes whole files or none. Nothing is on disk before this call, so until then Ctrl-C may kill the process
 * outright, which is prompt even in the middle of a long pass.
 */
export async function writeOutputs(outputs: readonly Output[]): Promise<void> {
  for (const { path } of outputs) checkWritable(path);
  const files = outputs.filter(({ path }) => fileBehind(path));
  for (const output of outputs) if (!files.includes(output)) await writeToDevice(output);
  // While a listener exists, a signal cannot interrupt synchronous code.
  const holdSignal = (): void => {};
  for (const signal of STOP_SIGNALS) process.on(signal, holdSignal);
  try {
    replaceFiles(files);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, holdSignal);
  }
}

/** Refuses outputs that would overwrite the input or each other. */
export function checkDistinct(input: string, outputs: readonly string[]): void {
  const source = input !== '-' && fs.existsSync(input) ? fileBehind(input) : undefined;
  const taken = new Set<unknown>();
  for (const path of outputs) {
    const place = standardStream(path) ?? fileBehind(path);
    if (place === undefined) continue;
    if (place === source) throw new UsageError(`the output ${path} is the input file itself`);
    if (taken.has(place)) throw new UsageError(`two outputs would go to ${path === '-' ? 'standard output' : path}`);
    taken.add(place);
  }
}
