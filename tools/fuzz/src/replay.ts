import { checkAllocation } from '@spillway/checker';
import { parseSir, printAllocation, type SirModule, type Target } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';
import { interpret } from '@spillway/testing';
import { existsSync, readFileSync } from 'node:fs';
import { optionsOf, type Settings } from './settings.js';

/** Reads `NAME.sir`, whose target is built in or stands beside it in `NAME.target.json`. */
export function readCase(path: string): SirModule {
  const targetPath = path.replace(/(\.sir)?$/, '.target.json');
  const target = existsSync(targetPath) ? (JSON.parse(readFileSync(targetPath, 'utf8')) as Target) : findTarget;
  return parseSir(readFileSync(path, 'utf8'), target, path);
}

/** Allocates a saved case and shows the result before it judges it. */
export function replay(path: string, settings: Settings, show: (listing: string) => void): void {
  const { target, functions } = readCase(path);
  for (const fn of functions) {
    const { allocation } = allocate(fn, target, optionsOf(settings));
    show(printAllocation(fn, target, allocation));
    checkAllocation(fn, target, allocation);
    interpret(fn, target, allocation);
  }
}
