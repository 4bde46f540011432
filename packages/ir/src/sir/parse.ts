import { InputError } from '../errors.js';
import type { MachineFunction } from '../function.js';
import type { Target } from '../target.js';
import { parseFunction } from './parse-function.js';
import { Scanner } from './scanner.js';

export const SIR_VERSION = 1;

export interface SirModule {
  readonly target: Target;
  readonly functions: readonly MachineFunction[];
}

/** Finds a target by name, or returns undefined. */
export type TargetResolver = (name: string) => Target | undefined;

const OTHER_LANGUAGES: readonly (readonly [RegExp, string])[] = [
  [/^(--- \||name: +\S)/m, 'LLVM MIR, which is read from a .mir file'],
  [/^(define |target triple|source_filename)/m, 'LLVM IR, which llc must turn into MIR first'],
  [/^(#include\b|(static |unsigned )*(int|void|char) )/m, 'C, which `spillway cc` compiles'],
];

function readHeader(text: string, fileName: string): Scanner {
  const other = OTHER_LANGUAGES.find(([pattern]) => pattern.test(text.slice(0, 4096)));
  if (other && !/^[\s\uFEFF]{0,80}sir\s/m.test(text)) {
    throw new InputError(`${fileName}:1:1: this is not .sir text; it looks like ${other[1]}`);
  }
  const scanner = new Scanner(text, fileName);
  scanner.skipBlankLines();
  if (!scanner.acceptWord('sir')) scanner.unexpected(`the version marker \`sir ${SIR_VERSION}\``);
  const { offset } = scanner;
  const version = scanner.number('a version number');
  if (version !== SIR_VERSION) {
    scanner.fail(`this is .sir version ${version}, and this Spillway reads version ${SIR_VERSION}`, offset);
  }
  scanner.endLine();
  if (!scanner.acceptWord('target')) scanner.unexpected('`target NAME`');
  return scanner;
}

function readTarget(scanner: Scanner, source: Target | TargetResolver): Target {
  const { offset } = scanner;
  const name = scanner.name("the target's name");
  scanner.endLine();
  if (typeof source === 'function') {
    const target = scanner.placed(offset, () => source(name) ?? source(name.toLowerCase()));
    return target ?? scanner.fail(`there is no target named ${name}`, offset);
  }
  if (source.name.toLowerCase() === name.toLowerCase()) return source;
  return scanner.fail(`the file is for target ${name}, but ${source.name} was asked for`, offset);
}

/** Reads and validates `.sir` text. Each `InputError` begins with `fileName:line:column`. */
export function parseSir(text: string, target: Target | TargetResolver, fileName: string = '<input>'): SirModule {
  const scanner = readHeader(text, fileName);
  const resolved = readTarget(scanner, target);
  const functions: MachineFunction[] = [];
  while (!scanner.at('end')) {
    if (!scanner.acceptWord('function')) scanner.unexpected('`function`');
    functions.push(parseFunction(scanner, resolved));
  }
  return { target: resolved, functions };
}
