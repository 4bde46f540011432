import { findTarget } from './builtin.js';
import { compileDescription } from './compile.js';
import { describeTable, extendDescription } from './extend.js';
import { parseDescription } from './parse.js';
import { Places } from './places.js';
import type { TargetTable } from './table.js';

export { descriptionJsonSchema } from './schema.js';

const MAX_BASES = 32;

export interface DescriptionSource {
  readonly text: string;
  readonly fileName: string;
}

export interface LoadOptions {
  /** For error messages, and passed to `resolve`. */
  readonly fileName?: string;
  /** Finds what `extends: name` means in the file `from`. Where it gives nothing, the name must be a built-in one. */
  readonly resolve?: (name: string, from: string) => DescriptionSource | TargetTable | undefined;
}

/** Compiles a YAML description. Throws an `InputError` with the file, line, column and cause of a mistake. */
export function loadDescription(text: string, options: LoadOptions = {}): TargetTable {
  const files = [options.fileName ?? '<description>'];
  const places: Places = new Places(`${files[0]}:1:1`);
  const chain = [parseDescription(text, files[0], places)];
  for (let last = chain[0]; last.extends !== undefined; last = chain[chain.length - 1]) {
    const base = options.resolve?.(last.extends, files[files.length - 1]) ?? findTarget(last.extends);
    if (!base) places.fail(last, 'extends', `"${last.extends}" is neither a built-in target nor a description`);
    if ('banks' in base) {
      chain.push(describeTable(base));
    } else if (files.includes(base.fileName) || files.length > MAX_BASES) {
      places.fail(last, 'extends', `descriptions extend each other without end: ${files.join(', ')}`);
    } else {
      files.push(base.fileName);
      chain.push(parseDescription(base.text, base.fileName, places));
    }
  }
  return compileDescription(
    chain.reduceRight((base, own) => extendDescription(base, own, places)),
    places,
  );
}
