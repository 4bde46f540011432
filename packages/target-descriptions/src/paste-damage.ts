/** Text that was copied from a web page or a chat brings along marks that YAML misreads, and that are hard to see. */
import { InputError } from '@spillway/ir';

const FENCE = /^\uFEFF?[ \t]*(?:```|~~~).*/gm;
const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u3000]+/g;
const NO_BREAK_SPACES = '\u00a0\u2007\u202f';

function failureOf(read: () => unknown): string | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

function causeOf(mark: string): string {
  if (/[`~]/.test(mark)) return 'this line is a Markdown fence, not YAML; remove it';
  const code = `U+${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  return `this is ${NO_BREAK_SPACES.includes(mark[0]) ? 'a no-break' : 'an unusual'} space (${code}); replace it with a plain one`;
}

/** Comments and quoted text may hold such marks, so only the first whose repair changes the failure is blamed. */
export function blamePasteDamage(
  text: string,
  fileName: string,
  failure: InputError,
  read: (text: string) => unknown,
): InputError {
  const marks = [...text.matchAll(FENCE), ...text.matchAll(ODD_SPACE)].sort((a, b) => a.index - b.index);
  const mattersUpTo = (count: number): boolean => {
    const end = marks[count]?.index ?? text.length;
    const repaired =
      text
        .slice(0, end)
        .replace(FENCE, '')
        .replace(ODD_SPACE, (run) => ' '.repeat(run.length)) + text.slice(end);
    return failureOf(() => read(repaired)) !== failure.message;
  };
  if (marks.length === 0 || !mattersUpTo(marks.length)) return failure;
  let harmless = 0;
  for (let harmful = marks.length; harmless + 1 < harmful;) {
    const middle = (harmless + harmful) >> 1;
    if (mattersUpTo(middle)) harmful = middle;
    else harmless = middle;
  }
  const lines = text.slice(0, marks[harmless].index).split('\n');
  return new InputError(
    `${fileName}:${lines.length}:${lines[lines.length - 1].length + 1}: ${causeOf(marks[harmless][0])}`,
  );
}
