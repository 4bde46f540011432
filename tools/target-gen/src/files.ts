import { InputError } from '@spillway/ir';
import type { TargetTable } from '@spillway/target-descriptions';
import { descriptionJsonSchema, loadDescription, type DescriptionSource } from '@spillway/target-descriptions/load';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import { generateTable, type GenerateOptions } from './generate.js';

export interface GenerateFilesOptions extends GenerateOptions {
  /** Paths of YAML descriptions. Each gives a module of the same base name in `outDir`. */
  readonly descriptions: readonly string[];
  readonly outDir: string;
  /** Also keep the JSON Schema of descriptions at this path. */
  readonly schema?: string;
  /** Write nothing; only find what is stale. */
  readonly check?: boolean;
}

function readSource(fileName: string): DescriptionSource {
  try {
    const bytes = readFileSync(fileName);
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
    return { fileName, text: new TextDecoder(encoding).decode(bytes) };
  } catch (error) {
    throw new InputError(`cannot read ${fileName}: ${(error as Error).message}`);
  }
}

function resolveBase(name: string, from: string): DescriptionSource | undefined {
  const path = isAbsolute(name) ? name : join(dirname(from), name);
  return extname(name) !== '' && existsSync(path) ? readSource(path) : undefined;
}

function loadFile(fileName: string): TargetTable {
  return loadDescription(readSource(fileName).text, { fileName, resolve: resolveBase });
}

/** Brings the generated files up to date, and returns the paths of those that were stale or missing. */
export function generateFiles(options: GenerateFilesOptions): string[] {
  const outputs = new Map<string, string>();
  for (const fileName of options.descriptions) {
    const path = join(options.outDir, `${basename(fileName, extname(fileName))}.${options.language ?? 'ts'}`);
    if (outputs.has(path)) throw new InputError(`${fileName}: another description also generates ${path}`);
    outputs.set(path, generateTable(loadFile(fileName), options));
  }
  if (options.schema) outputs.set(options.schema, `${JSON.stringify(descriptionJsonSchema(), null, 2)}\n`);

  const stale = [...outputs].filter(
    ([path, text]) => !existsSync(path) || readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== text,
  );
  for (const [path, text] of options.check ? [] : stale) {
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    } catch (error) {
      throw new InputError(`cannot write ${path}: ${(error as Error).message}`);
    }
  }
  return stale.map(([path]) => path);
}
