import { InputError } from '@spillway/ir';

/** A piece of an input file that starts at the beginning of a line. */
export interface Source {
  readonly text: string;
  readonly fileName: string;
  /** The number of its first line in the file. Counted only when an error needs it. */
  firstLine(): number;
}

export function countLines(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = text.indexOf('\n', start); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

export function fail(source: Source, offset: number, cause: string): never {
  const column = offset === 0 ? 1 : offset - source.text.lastIndexOf('\n', offset - 1);
  const line = source.firstLine() + countLines(source.text, 0, offset);
  throw new InputError(`${source.fileName}:${line}:${column}: ${cause}`);
}

/** Drops comment lines, blank lines and trailing spaces, so that the output does not depend on them. */
export function tidy(text: string): string {
  return text.replace(/(?<![ \t\n])[ \t\n]+\n/g, '\n').replace(/\n[ \t]*#.*/g, '');
}
