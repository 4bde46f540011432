import { InputError } from '@spillway/ir';
import { appendFileSync, readFileSync } from 'node:fs';
import { describeSystemError } from '../errors.js';

/** One write of one line, so that the lines of other threads and processes cannot fall into it. */
export function appendJsonLine(file: string, record: object): void {
  try {
    appendFileSync(file, `${JSON.stringify(record)}\n`);
  } catch (error) {
    throw describeSystemError(`write ${file}`, error);
  }
}

export function readJsonLines<Record>(file: string): Record[] {
  let text: string;
  try {
    text = readFileSync(file, 'utf8');
  } catch (error) {
    throw describeSystemError(`read ${file}`, error);
  }
  return text.split('\n').flatMap((line, index): Record[] => {
    try {
      return line === '' ? [] : [JSON.parse(line)];
    } catch {
      throw new InputError(`${file}:${index + 1}: the line is not JSON`);
    }
  });
}
