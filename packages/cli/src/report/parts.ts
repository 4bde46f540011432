/** A build leaves a file of parts for each run of the compiler, and a page is made of any number of them. */
import { InputError } from '@spillway/ir';
import { renderReport, type FunctionSummary } from '@spillway/report';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildId } from '../build-id.js';
import { describeSystemError } from '../errors.js';
import { readJsonLines } from '../io/json-lines.js';

export const PARTS_SUFFIX = '.spills';

/** One function. */
export interface ReportPart {
  readonly build: string;
  readonly choices: readonly string[];
  readonly summary: FunctionSummary;
}

export function readParts(file: string): ReportPart[] {
  const parts = readJsonLines<ReportPart | null>(file);
  if (parts.every((part): part is ReportPart => part?.build === buildId())) return parts;
  throw new InputError(`${file} is from another build of Spillway; empty its folder and compile again`);
}

export function readFolder(folder: string): ReportPart[] {
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch (error) {
    throw describeSystemError(`read the folder ${folder}`, error);
  }
  return names.filter((name) => name.endsWith(PARTS_SUFFIX)).flatMap((name) => readParts(join(folder, name)));
}

/** A function that came out the same several times, as one from a header does, is listed once. */
export function renderParts(parts: readonly ReportPart[], title: string): string {
  const keyOf = ({ file, name, detail }: FunctionSummary): string => `${file}\n${name}\n${detail}`;
  const distinct = new Map(parts.map(({ summary }) => [keyOf(summary), summary]));
  // Parts arrive in any order, and the page must not depend on it.
  const summaries = [...distinct.keys()].sort().map((key) => distinct.get(key)!);
  const choices = new Set(parts.map((part) => part.choices.join(' · ')));
  return renderReport(summaries, { title, subtitle: [...choices].sort().join('; ') });
}
