import { InputError } from '@spillway/ir';
import { findTarget, type TargetTable } from '@spillway/target-descriptions';
import { statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { resolveTarget } from '../targets/resolve-target.js';

/** Node cannot unload a module, which a target may be or extend, so only a new thread can read a target afresh. */
export class StaleThread extends Error {}

const MOST_TARGETS = 64;

/** For each path, the files that were read as they were then, and what came of it. */
const targets = new Map<string, { readonly stamps: Map<string, string>; table?: TargetTable }>();

function stampOf(file: string): string {
  const status = statSync(file, { throwIfNoEntry: false });
  return status ? [status.ino, status.size, status.mtimeMs, status.ctimeMs].join() : '';
}

/** A built-in target, or the one at an absolute path. Throws `StaleThread` if a file of it has changed since it was read. */
export async function cachedTarget(name: string): Promise<TargetTable> {
  const builtin = findTarget(name);
  if (builtin) return builtin;
  if (!isAbsolute(name)) throw new InputError(`the target "${name}" is neither built in nor an absolute path`);
  if (!targets.has(name) && targets.size >= MOST_TARGETS) throw new StaleThread();
  const entry = targets.get(name) ?? { stamps: new Map<string, string>() };
  targets.set(name, entry);
  for (const [file, stamp] of entry.stamps) if (stampOf(file) !== stamp) throw new StaleThread();
  return (entry.table ??= await resolveTarget(name, (file) => entry.stamps.set(file, stampOf(file))));
}
