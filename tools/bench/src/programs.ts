import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { languageOf, machines, type Language, type MachineName } from './toolchain/index.js';
import type { Requirements } from './toolchain/tools.js';

/** A single file that prints a checksum of its work. */
export interface Source {
  readonly name: string;
  readonly path: string;
  readonly language: Language;
}

const CORE_FOLDER = 'tools/bench/programs';
const HELD_OUT_FOLDER = 'tools/bench/held-out';
const SETS = {
  core: [CORE_FOLDER],
  tuning: [CORE_FOLDER, 'tools/bench/tuning'],
  'held-out': [HELD_OUT_FOLDER],
};
export type SetName = keyof typeof SETS;

const SOURCE_FILE = /\.(c|cpp)$/;

export const LIBRARIES: Requirements = {
  'libstb-dev': ['/usr/include/stb'],
  'libxxhash-dev': ['/usr/include/xxhash.h'],
  'uthash-dev': ['/usr/include/uthash.h'],
  'duktape-dev': ['/usr/share/duktape/duktape.c'],
  'libjsmn-dev': ['/usr/include/jsmn.h'],
  'libfmt-dev': ['/usr/include/fmt'],
  'rapidjson-dev': ['/usr/include/rapidjson'],
  'libeigen3-dev': ['/usr/include/eigen3'],
  'nlohmann-json3-dev': ['/usr/include/nlohmann'],
  'libnanoflann-dev': ['/usr/include/nanoflann.hpp'],
  'pdqsort-dev': ['/usr/include/pdqsort.h'],
  'robin-map-dev': ['/usr/include/tsl/robin_map.h'],
  'libfast-float-dev': ['/usr/include/fast_float'],
  'fonts-dejavu-core': ['/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf'],
  'sound-theme-freedesktop': ['/usr/share/sounds/freedesktop/stereo/bell.oga'],
};

function sourceAt(path: string): Source {
  return { name: parse(path).name, path, language: languageOf(path) };
}

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(folder).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(folder, name));
}

export function programSet(set: SetName): Source[] {
  return SETS[set].flatMap((folder) => filesIn(folder, SOURCE_FILE)).map(sourceAt);
}

export function isHeldOut({ path }: Source): boolean {
  return dirname(path) === HELD_OUT_FOLDER;
}

/** Each word is a set, a program's name or a file. */
export function findPrograms(words: readonly string[]): Source[] {
  const known = [...programSet('tuning'), ...programSet('held-out')];
  const found = words.flatMap((word) => {
    if (Object.hasOwn(SETS, word)) return programSet(word as SetName);
    if (SOURCE_FILE.test(word) && existsSync(word)) return sourceAt(word);
    const source = known.find(({ name }) => name === word);
    if (!source) throw new Error(`there is no program "${word}"`);
    return source;
  });
  return [...new Map(found.map((source) => [source.path, source])).values()];
}

export function runsOn({ language }: Source, target: MachineName): boolean {
  return language === 'c' || !machines[target].bareMetal;
}

/** The program's text with our headers that it includes, but without Debian's. */
export function textOf(path: string, seen = new Set<string>()): string {
  if (seen.has(path) || !existsSync(path)) return '';
  seen.add(path);
  const text = readFileSync(path, 'utf8');
  const headers = Array.from(text.matchAll(/^#include "(.+)"/gm), ([, name]) => join(dirname(path), name));
  return text + headers.map((header) => textOf(header, seen)).join('');
}
