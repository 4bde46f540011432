import { Allocas } from './allocas.js';
import type { Environment } from './frame.js';

type Definition = Pick<Environment, 'definition' | 'ir' | 'allocas'>;

/** The few facts that allocation needs from the LLVM IR module at the head of a MIR file. */
export interface IrModule {
  readonly triple: string | undefined;
  readonly tripleOffset: number;
  /** Empty if the module names none. */
  readonly abi: string;
  readonly stackAlignment: number | undefined;
  /** For each function that has code, by name. */
  readonly definitions: ReadonlyMap<string, Definition>;
}

const TRIPLE = /^[ \t]*target triple[ \t]*=[ \t]*"([^"\n]*)"/m;
const DEFINITION = /^[ \t]*define ([^@\n]*)@("[^"\n]*"|[^(\n]*)(.*)/gm;
const ATTRIBUTES = /^[ \t]*attributes (#\d+) = (.*)/gm;

export function decodeName(spelling: string): string {
  if (!spelling.startsWith('"')) return spelling;
  return spelling.slice(1, -1).replace(/\\\\|(?:\\[\da-f]{2})+/gi, (escapes) => {
    if (escapes === '\\\\') return '\\';
    const bytes = escapes.slice(1).split('\\');
    return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => parseInt(byte, 16)));
  });
}

/** The features that are off make up most of the text, and say nothing unless they undo an earlier one. */
function withoutDisabledFeatures(attributes: string): string {
  return attributes.replace(/(?<="target-features"=")[^"]*/, (list) => {
    const latest = new Map(list.split(',').map((feature) => [feature.slice(1), feature]));
    return [...latest.values()].filter((feature) => feature.startsWith('+')).join(',');
  });
}

export function readIrModule(text: string): IrModule {
  const groups = new Map([...text.matchAll(ATTRIBUTES)].map(([, id, list]) => [id, withoutDisabledFeatures(list)]));
  const allocas = /\bssp(strong|req)?\b/.test([...groups.values()].join()) ? new Allocas(text) : undefined;
  const definitions = new Map<string, Definition>();
  const hasDebugRecords = text.includes('#dbg_value(');
  const found = [...text.matchAll(DEFINITION)];
  for (const [place, { 1: prefix, 2: name, 3: rest, index }] of found.entries()) {
    if (prefix.includes('available_externally')) continue;
    const group = groups.get(/ (#\d+)/.exec(rest)?.[1] ?? '');
    const following = hasDebugRecords || allocas ? text.slice(index, found[place + 1]?.index) : '';
    const body = following.slice(0, Math.max(0, following.search(/^[ \t]*\}/m)));
    definitions.set(decodeName(name), {
      definition: `${prefix}${rest} ${group ?? ''}`,
      ir: hasDebugRecords ? body : '',
      allocas: allocas?.of(body),
    });
  }
  const triple = TRIPLE.exec(text);
  const alignment = /!"override-stack-alignment", i32 (\d+)/.exec(text);
  return {
    triple: triple?.[1],
    tripleOffset: triple?.index ?? 0,
    abi: /!"target-abi", !"([^"\n]*)"/.exec(text)?.[1] ?? '',
    stackAlignment: alignment ? Number(alignment[1]) : undefined,
    definitions,
  };
}
