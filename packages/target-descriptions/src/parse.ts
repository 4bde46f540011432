import { InputError } from '@spillway/ir';
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import { blamePasteDamage } from './paste-damage.js';
import type { Places } from './places.js';
import { descriptionSchema, type Description } from './schema.js';

const MAX_LENGTH = 1 << 20;
const MAX_NESTING = 64;

type Path = readonly PropertyKey[];

/** The YAML library recurses, so depth is checked first: brackets, plus the indicators that open a line. */
function refuseDeepNesting(text: string, fileName: string): void {
  let brackets = 0;
  text.split('\n').forEach((line, index) => {
    let deepest = brackets;
    for (const [bracket] of line.replace(/'[^']*'|"[^"]*"|#.*/g, '').matchAll(/[[\]{}]/g)) {
      brackets = Math.max(0, brackets + ('[{'.includes(bracket) ? 1 : -1));
      deepest = Math.max(deepest, brackets);
    }
    if (deepest > MAX_NESTING || line.search(/[^-? ]|$/) > 4 * MAX_NESTING) {
      throw new InputError(`${fileName}:${index + 1}:1: nested more than ${MAX_NESTING} levels deep`);
    }
  });
}

/** The offset of the entry at `path`, or of the nearest one above it that exists. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
    node = isSeq(node) ? node.items[key as number] : pair?.value;
    const mark = pair ? pair.key : node;
    if (!isNode(mark)) break;
    offset = mark.range?.[0] ?? offset;
  }
  return offset;
}

function explain(issue: z.core.$ZodIssue): { path: Path; cause: string } {
  if (issue.code === 'unrecognized_keys') {
    return { path: [...issue.path, issue.keys[0]], cause: `unknown key "${issue.keys[0]}"` };
  }
  if (issue.path.length === 0) return { path: [], cause: 'a description is a YAML map that starts with "version: 1"' };
  const subject = issue.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  const isMissing = issue.code === 'invalid_type' && issue.input === undefined;
  return { path: issue.path, cause: `${subject.slice(1)}${isMissing ? ' is missing' : `: ${issue.message}`}` };
}

function readDescription(text: string, fileName: string, places: Places): Description {
  refuseDeepNesting(text, fileName);
  const lineCounter = new LineCounter();
  const place = (offset: number): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${fileName}:${Math.max(line, 1)}:${col}`;
  };
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error' });
  const [syntaxError] = document.errors;
  if (syntaxError) throw new InputError(`${place(syntaxError.pos[0])}: ${syntaxError.message}`);

  let data: unknown;
  try {
    data = document.toJS();
  } catch (error) {
    // Unresolved aliases, and aliases that expand without bound.
    throw new InputError(`${place(0)}: ${(error as Error).message}`);
  }
  const result = descriptionSchema.safeParse(data, { reportInput: true });
  if (!result.success) {
    const { issues } = result.error;
    // A misspelt key also shows as a missing one, and another version as anything at all.
    const issue =
      issues.find(({ path }) => path[0] === 'version') ??
      issues.find(({ code }) => code === 'unrecognized_keys') ??
      issues[0];
    const { path, cause } = explain(issue);
    throw new InputError(`${place(offsetOf(document, path))}: ${cause}`);
  }

  const pending: [object, Path][] = [[result.data, []]];
  for (const [owner, path] of pending) {
    for (const [name, value] of Object.entries(owner)) {
      const key = Array.isArray(owner) ? Number(name) : name;
      places.set(owner, key, place(offsetOf(document, [...path, key])));
      if (typeof value === 'object' && value !== null) pending.push([value, [...path, key]]);
    }
  }
  return result.data;
}

/** Reads one description, without its base, and records in `places` where each entry stands. */
export function parseDescription(text: string, fileName: string, places: Places): Description {
  if (text.length > MAX_LENGTH) throw new InputError(`${fileName}:1:1: a description is limited to 1 MiB`);
  const read = (version: string): Description => readDescription(version, fileName, places);
  try {
    return read(text);
  } catch (error) {
    throw error instanceof InputError ? blamePasteDamage(text, fileName, error, read) : error;
  }
}
