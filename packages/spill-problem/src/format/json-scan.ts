import { quote } from '../names.js';
import type { Path } from './problem-error.js';

const DEEPEST_NESTING = 32;

const SPACE = /[ \t\r\n]*/y;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
/** Any character but a control character, a quotation mark or a backslash. */
const PLAIN_TEXT = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

export class JsonFault extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

/**
 * Walks JSON text without building it, and tells `visit` where each value starts. This gives what `JSON.parse` does
 * not: the place of every syntax error and of every value, repeated keys, and a limit on nesting. Throws `JsonFault`.
 */
export function scanJson(text: string, visit?: (path: Path, offset: number) => void): void {
  const path: (string | number)[] = [];
  let at = 0;

  function skip(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  }

  function accept(character: string): boolean {
    skip(SPACE);
    if (text[at] !== character) return false;
    at++;
    return true;
  }

  function expected(what: string): never {
    if (at >= text.length) throw new JsonFault(at, `the JSON ends where ${what} should follow; is the file truncated?`);
    const found = /^[\w.+-]+|^./su.exec(text.slice(at, at + 24))?.[0];
    const hint = found === '/' || found === '#' ? '; JSON has no comments' : '';
    throw new JsonFault(at, `invalid JSON: expected ${what}, found ${quote(found)}${hint}`);
  }

  function scanRestOfString(): void {
    do skip(PLAIN_TEXT);
    while (skip(ESCAPE));
    if (text[at] !== '"') expected(text[at] === '\\' ? 'a valid escape' : 'the closing quotation mark');
    at++;
  }

  function scanKey(seen: Set<string>): string {
    if (!accept('"')) expected('a key in double quotes');
    const start = at - 1;
    scanRestOfString();
    const key = JSON.parse(text.slice(start, at)) as string;
    if (seen.has(key)) throw new JsonFault(start, `the key ${quote(key)} appears twice`);
    seen.add(key);
    if (!accept(':')) expected('":"');
    return key;
  }

  function scanEntries(closer: string, keys?: Set<string>): void {
    if (path.length === DEEPEST_NESTING) throw new JsonFault(at - 1, `nested more than ${DEEPEST_NESTING} levels deep`);
    if (accept(closer)) return;
    let index = 0;
    do {
      path.push(keys ? scanKey(keys) : index++);
      scanValue();
      path.pop();
    } while (accept(','));
    if (!accept(closer)) expected(`"," or "${closer}"`);
  }

  function scanValue(): void {
    skip(SPACE);
    visit?.(path, at);
    if (skip(SCALAR)) return;
    if (accept('"')) scanRestOfString();
    else if (accept('[')) scanEntries(']');
    else if (accept('{')) scanEntries('}', new Set());
    else expected(path.at(-1) === 'weight' ? 'a positive, finite number as the weight' : 'a value');
  }

  scanValue();
  skip(SPACE);
  if (at < text.length) expected('the end of the text');
}
