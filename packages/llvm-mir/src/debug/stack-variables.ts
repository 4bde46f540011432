/**
 * When several variables share a stack object, llc prints their descriptions run together (`'!5!9'`) and then cannot
 * read them. The first stays with the object; the others become debug instructions in the blocks that name it.
 */
import type { LoweredText } from '../parse/listing.js';

const FIELD = /(debug-info-(?:variable|expression|location):\s*')([^']*)'/g;

function splitMetadata(text: string): string[] {
  return text.match(/!\w+(\([^()]*\))?/g) ?? [];
}

export function keepFirstVariable(objects: string): string {
  return objects.replace(FIELD, (whole, key: string, text: string) => {
    const nodes = splitMetadata(text);
    return nodes.length > 1 ? `${key}${nodes[0]}'` : whole;
  });
}

/** Adds the other variables to `beforeEdits`, which holds debug instructions by site. */
export function stateOtherVariables(
  { listing, fn, instructionLine }: LoweredText,
  beforeEdits: (string[] | undefined)[],
): void {
  const statements = new Map<string, string[]>();
  for (const object of listing.header.text('stack').split(/\{\s*id:/)) {
    const [variables = [], expressions, locations] = [...object.matchAll(FIELD)].map(([, , text]) =>
      splitMetadata(text),
    );
    if (variables.length < 2 || expressions?.length !== variables.length || locations?.length !== variables.length)
      continue;
    const name = `%stack.${parseInt(object)}`;
    const all = variables.map(
      (own, index) => `DBG_VALUE ${name}, 0, ${own}, ${expressions[index]}, debug-location ${locations[index]}`,
    );
    statements.set(name, all.slice(1));
  }
  const { lines, source } = listing;
  for (let block = 0; statements.size > 0 && block < fn.blockCount; block++) {
    const stated = new Set<string>();
    for (
      let instruction = Math.max(fn.instructionStart[block], 1);
      instruction < fn.instructionStart[block + 1];
      instruction++
    ) {
      const line = instructionLine[instruction];
      const name = /%stack\.\d+/.exec(source.text.slice(lines.start[line], lines.operandsEnd[line]))?.[0] ?? '';
      if (!statements.has(name) || stated.has(name)) continue;
      stated.add(name);
      (beforeEdits[instruction] ??= []).push(...(statements.get(name) ?? []));
    }
  }
}
