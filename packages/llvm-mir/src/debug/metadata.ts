/** The nodes of debug information in a module's IR, as far as they lead to files, lines and names. */
import { decodeName } from '../parse/ir-module.js';
import { joinPath, type DebugLocation } from '../source-map.js';

/** By number, such as `!12`, the text of a node. */
export type DebugNodes = ReadonlyMap<string, string>;

const NODE =
  /^[ \t]*(!\d+) = (?:distinct )?(!DI(?:Location|LocalVariable|Subprogram|LexicalBlock(?:File)?|File)\(.*)/gm;

export function readDebugNodes(ir: string): DebugNodes {
  return new Map(Array.from(ir.matchAll(NODE), ([, number, text]) => [number, text]));
}

/** Those that the text leads to, so that a function need not take its whole module to another thread. */
export function nodesReachedFrom(text: string, all: DebugNodes): DebugNodes {
  const reached = new Map<string, string>();
  function follow(from: string): void {
    for (const number of from.match(/!\d+/g) ?? []) if (all.has(number)) reached.set(number, all.get(number)!);
  }
  follow(text);
  for (const node of reached.values()) follow(node);
  return reached;
}

export function referenceIn(node: string | undefined, field: string): string {
  return new RegExp(`[( ]${field}: (!\\d+)`).exec(node ?? '')?.[1] ?? '';
}

export function stringIn(node: string | undefined, field: string): string {
  const spelling = new RegExp(`[( ]${field}: "([^"]*)"`).exec(node ?? '')?.[1] ?? '';
  return decodeName(`"${spelling}"`);
}

/** Of a location, which may be written out in place, or of a subprogram. */
export function locationOf(node: string | undefined, nodes: DebugNodes): DebugLocation | undefined {
  const chain = new Set<string>();
  for (let own = node; own !== undefined && !chain.has(own);) {
    const [first, ...rest] = own.split('inlinedAt: ');
    chain.add(own);
    const outer = rest.join('inlinedAt: ');
    own = first === own ? undefined : (nodes.get(/^!\d+/.exec(outer)?.[0] ?? '') ?? outer);
  }
  return [...chain].reduceRight<DebugLocation | undefined>((inlinedAt, own) => {
    const [text] = own.split('inlinedAt: ');
    const file = nodes.get(referenceIn(text, 'file') || referenceIn(nodes.get(referenceIn(text, 'scope')), 'file'));
    const line = Number(/[( ]line: (\d+)/.exec(text)?.[1] ?? 0);
    return file === undefined
      ? inlinedAt
      : { file: joinPath(stringIn(file, 'directory'), stringIn(file, 'filename')), line, inlinedAt };
  }, undefined);
}
