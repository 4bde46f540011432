import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { valuesOf } from '../cc/plan.js';
import { describeSystemError } from '../errors.js';
import { withScratch } from '../io/scratch.js';
import { checkDistinct, checkWritable, writeOutputs } from '../io/write-outputs.js';
import { PARTS_SUFFIX, readParts, renderParts } from './parts.js';

const MOST_FILES_IN_TITLE = 3;

/** A later run that makes the same output takes the place of this one. */
function partsFile(folder: string, args: readonly string[]): string {
  const output = valuesOf(args, '-o').at(-1);
  const isFile = output !== undefined && output !== '-' && output !== '/dev/null';
  const identity = isFile ? [resolve(output)] : [process.cwd(), ...args.filter((word) => !word.startsWith('-'))];
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw describeSystemError(`make the folder ${folder}`, error);
  }
  return join(folder, createHash('sha256').update(identity.join('\0')).digest('hex').slice(0, 24) + PARTS_SUFFIX);
}

/**
 * Runs `compile` with a file for the server's parts. If it succeeds, they become the page `destination`, or go into
 * that folder.
 */
export async function collectReport(
  destination: string,
  args: readonly string[],
  compile: (partsFile: string) => Promise<void>,
): Promise<void> {
  const isFolder = destination.endsWith('/') || (existsSync(destination) && statSync(destination).isDirectory());
  const path = isFolder ? partsFile(destination, args) : destination;
  checkWritable(path);
  for (const word of args) if (!word.startsWith('-')) checkDistinct(word, [path]);
  await withScratch(async (scratch) => {
    const collected = join(scratch, 'parts');
    await compile(collected);
    if (!existsSync(collected)) {
      if (isFolder && args.includes('-c')) rmSync(path, { force: true });
      // A link that has the same flags must not wipe the page of the compilation before it.
      if (!isFolder) console.error(`spillway: note: no function was allocated, so ${path} is not written`);
      return;
    }
    if (isFolder) return writeOutputs([{ path, chunks: [readFileSync(collected)] }]);
    const parts = readParts(collected);
    const files = [...new Set(parts.map(({ summary }) => basename(summary.file ?? '')))].sort();
    const title = files.length > MOST_FILES_IN_TITLE ? `${files.length} files` : files.join(', ');
    await writeOutputs([{ path, chunks: [renderParts(parts, title)] }]);
  });
}
