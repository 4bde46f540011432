import { readFileSync, statSync } from 'node:fs';

const LARGEST_FILE_BYTES = 2 ** 26;
const MOST_FILES_KEPT = 32;

/** The functions of a file come one after another, and each asks for it. */
const kept = new Map<string, { readonly stamp: string; readonly lines: readonly string[] }>();

/** The lines of a file that debug information names. Undefined if it is gone, unreadable or no text file. */
export function sourceText(file: string): readonly string[] | undefined {
  try {
    const status = statSync(file);
    if (!status.isFile() || status.size === 0 || status.size > LARGEST_FILE_BYTES) return undefined;
    const stamp = `${status.ino} ${status.size} ${status.ctimeMs}`;
    if (kept.get(file)?.stamp !== stamp) {
      const bytes = readFileSync(file);
      if (bytes.includes(0)) return undefined;
      if (kept.size >= MOST_FILES_KEPT) kept.clear();
      kept.set(file, { stamp, lines: new TextDecoder().decode(bytes).split(/\r\n?|\n/) });
    }
    return kept.get(file)?.lines;
  } catch {
    return undefined;
  }
}
