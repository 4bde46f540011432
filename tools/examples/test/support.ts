import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const pathOf = (name) => join(__dirname, '..', name);
export const read = (name) => readFileSync(pathOf(name), 'utf8');
export const runExample = (...args) =>
  execFileSync(process.execPath, [pathOf('run.js'), ...args], { encoding: 'utf8' });

/** The fenced blocks of a page under docs, for the languages that match. */
export function blocksOf(page, languages) {
  const blocks = [...read(`../../docs/${page}`).matchAll(/^```(\w+)\n(.*?)^```/gms)];
  return blocks.filter(([, language]) => languages.test(language)).map(([, , text]) => text);
}
