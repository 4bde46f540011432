import type { SpillProblem } from '../problem.js';
import { defineProblem, type ProblemDefinition } from './define-problem.js';
import { JsonFault, scanJson } from './json-scan.js';
import { type Path, ProblemError } from './problem-error.js';

const LONGEST_TEXT = 1 << 28;

/** Reads a problem from JSON text. Throws a `ProblemError` that begins with `fileName:line:column`. */
export function parseProblem(text: string, fileName = '<problem>'): SpillProblem {
  if (text.length > LONGEST_TEXT) {
    throw new ProblemError(`${fileName}: has ${text.length} characters; the limit is ${LONGEST_TEXT}`);
  }
  const json = text.startsWith('\ufeff') ? text.slice(1) : text;
  if (!/\S/.test(json)) throw new ProblemError(`${fileName}:1:1: the file is empty; expected a problem in JSON`);
  try {
    scanJson(json);
    return defineProblem(JSON.parse(json) as ProblemDefinition);
  } catch (error) {
    if (error instanceof JsonFault)
      throw new ProblemError(`${fileName}:${placeOf(json, error.offset)}: ${error.message}`);
    if (!(error instanceof ProblemError)) throw error;
    throw new ProblemError(`${fileName}:${placeOf(json, offsetOf(json, error.path))}: ${error.message}`, error.path);
  }
}

/** Where the value at `target` starts or, if it is missing, the nearest one around it. */
function offsetOf(json: string, target: Path): number {
  let found = 0;
  scanJson(json, (path, offset) => {
    if (path.every((step, depth) => step === target[depth])) found = offset;
  });
  return found;
}

function placeOf(text: string, offset: number): string {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', lineStart)) {
    line++;
    lineStart = end + 1;
  }
  return `${line}:${offset - lineStart + 1}`;
}
