import { InputError, type Objective } from '@spillway/ir';
import type { NamedOptions, Preset, Technique } from '@spillway/pipeline';
import { isAbsolute } from 'node:path';
import type { Request } from './frames.js';

export interface RequestSettings {
  readonly format: string;
  readonly target: string | undefined;
  readonly statsFile: string | undefined;
  readonly reportFile: string | undefined;
  readonly wantsRemarks: boolean;
  /** The client's working folder. */
  readonly folder: string | undefined;
  readonly sourceFile: string | undefined;
  readonly options: NamedOptions;
}

/** `jobs` is a limit for one module, which a client that sends one function at a time always keeps. */
const KEYS =
  'version function file folder format target stats report remarks preset objective spiller effort seconds disable check jobs'.split(
    ' ',
  );

/** Checks the types. Numbers and lists may be text, as on a command line. The pipeline checks the names. */
export function readSettings(settings: Request['settings']): RequestSettings {
  const unknown = Object.keys(settings).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw new InputError(`unknown setting "${unknown}"; the settings are ${KEYS.join(', ')}`);

  function read<Value>(
    key: string,
    expected: string,
    convert: (value: unknown) => Value | undefined,
  ): Value | undefined {
    if (settings[key] === undefined) return undefined;
    const value = convert(settings[key]);
    if (value !== undefined) return value;
    throw new InputError(`the setting "${key}" must be ${expected}, not ${JSON.stringify(settings[key])}`);
  }
  const text = (key: string): string | undefined =>
    read(key, 'a string', (value) => (isText(value) ? value : undefined));
  const path = (key: string): string | undefined =>
    read(key, 'an absolute path', (value) => (isText(value) && isAbsolute(value) ? value : undefined));
  const truth = (key: string): boolean | undefined =>
    read(key, 'true or false', (value) => (typeof value === 'boolean' ? value : undefined));
  return {
    format: text('format') ?? 'llvm',
    target: text('target'),
    statsFile: path('stats'),
    reportFile: path('report'),
    wantsRemarks: truth('remarks') ?? false,
    folder: path('folder'),
    sourceFile: text('file'),
    options: {
      preset: (text('preset') ?? 'balanced') as Preset,
      objective: text('objective') as Objective | undefined,
      spiller: read('spiller', 'a list of names', toNames),
      effort: read('effort', 'a positive number', toPositive),
      seconds: read('seconds', 'a positive number', toPositive),
      disable: read('disable', 'a list of names', toNames) as Technique[] | undefined,
      check: truth('check'),
      bound: (settings.stats ?? settings.report) !== undefined,
    },
  };
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}

function toNames(value: unknown): string[] | undefined {
  const names: unknown = isText(value) ? value.split(',').map((name) => name.trim()) : value;
  return Array.isArray(names) && names.every(isText) ? names : undefined;
}

function toPositive(value: unknown): number | undefined {
  const number = isText(value) ? Number(value) : value;
  return typeof number === 'number' && number > 0 && number < Infinity ? number : undefined;
}
