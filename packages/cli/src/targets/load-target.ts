import { InputError } from '@spillway/ir';
import { builtinTargets, findTarget, type TargetTable } from '@spillway/target-descriptions';
import { loadDescription, type DescriptionSource } from '@spillway/target-descriptions/load';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, dirname, resolve } from 'node:path';
import { describeSystemError, UsageError } from '../errors.js';
import { decode } from '../io/decode.js';

const MODULE_FILE = /\.[cm]?js$/i;
const MAX_DESCRIPTION_BYTES = 1e7;

function resolveModule(name: string, folder: string): string | undefined {
  try {
    return createRequire(resolve(folder, 'index.js')).resolve(name);
  } catch {
    return undefined;
  }
}

/** A package's folder leads to its `exports` only by the package's own name. */
function entryOfFolder(folder: string): string {
  const manifest = resolve(folder, 'package.json');
  const name: unknown = existsSync(manifest) && (requireFile(manifest) as { name?: unknown }).name;
  const entry = (typeof name === 'string' && resolveModule(name, folder)) || resolveModule('./', folder);
  if (!entry) throw new InputError(`${folder}: this folder has no module to load; build its package first`);
  return entry;
}

function requireFile(file: string): unknown {
  try {
    return createRequire(resolve(file))(resolve(file));
  } catch (error) {
    throw new InputError(`${file}: cannot be loaded: ${String(error).split('\n')[0]}`);
  }
}

function isTable(value: unknown): value is TargetTable {
  const table = (value ?? {}) as Partial<TargetTable>;
  const lists = [table.banks, table.classes, table.conventions, table.transfers];
  return typeof table.name === 'string' && table.costs !== undefined && lists.every(Array.isArray);
}

function readTable(file: string): TargetTable {
  const exported = requireFile(file) as { table?: unknown; default?: unknown } | null;
  const table = [exported?.table, exported?.default, exported].find(isTable);
  if (!table) throw new InputError(`${file}: this module exports no target table, as \`table\` or by default`);
  return table;
}

function readDescription(fileName: string): DescriptionSource {
  const status = statSync(fileName);
  if (!status.isFile() || status.size > MAX_DESCRIPTION_BYTES) {
    throw new InputError(`${fileName}: a description is a regular file of at most ${MAX_DESCRIPTION_BYTES / 1e6} MB`);
  }
  return { fileName, text: decode(readFileSync(fileName), fileName) };
}

/** Hears of each file of a target, just before it is read. */
export type FileListener = (file: string) => void;

/** A path, or failing that a package, as seen from `folder`. */
function find(name: string, folder: string, onFile?: FileListener): DescriptionSource | TargetTable | undefined {
  const path = isAbsolute(name) ? name : join(folder, name);
  try {
    const found = existsSync(path) ? path : resolveModule(name, folder);
    if (found === undefined || !existsSync(found)) return undefined;
    const file = statSync(found).isDirectory() ? entryOfFolder(found) : found;
    onFile?.(file);
    return MODULE_FILE.test(file) ? readTable(file) : readDescription(file);
  } catch (error) {
    throw describeSystemError(`read ${path}`, error);
  }
}

export function loadTarget(name: string, onFile?: FileListener): TargetTable {
  const found = name === '' ? undefined : find(name, '.', onFile);
  if (!found) {
    const builtin = builtinTargets.map((target) => target.name).join(', ');
    throw new UsageError(`"${name}" is not a built-in target (${builtin}), a file, or a package installed here`);
  }
  if ('banks' in found) return found;
  return loadDescription(found.text, {
    fileName: found.fileName,
    resolve: (base, from) => findTarget(base) ?? find(base, dirname(from), onFile),
  });
}
