/** The few facts that allocation needs from the LLVM IR module at the head of a MIR file. */
export interface IrModule {
  readonly triple: string | undefined;
  readonly tripleOffset: number;
  /** Empty if the module names none. */
  readonly abi: string;
  readonly stackAlignment: number | undefined;
  /** For each function that has code, by name: its `define` line without the name, and its attributes. */
  readonly definitions: ReadonlyMap<string, string>;
}

const TRIPLE = /^[ \t]*target triple[ \t]*=[ \t]*"([^"\n]*)"/m;
const DEFINITION = /^[ \t]*define ([^@\n]*)@("[^"\n]*"|[^(\n]*)(.*)/gm;
const ATTRIBUTES = /^[ \t]*attributes (#\d+) = (.*)/gm;

function decodeName(spelling: string): string {
  if (!spelling.startsWith('"')) return spelling;
  return spelling.slice(1, -1).replace(/\\\\|(?:\\[\da-f]{2})+/gi, (escapes) => {
    if (escapes === '\\\\') return '\\';
    const bytes = escapes.slice(1).split('\\');
    return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => parseInt(byte, 16)));
  });
}

export function readIrModule(text: string): IrModule {
  // The features that are off make up most of the text and say nothing.
  const groups = new Map([...text.matchAll(ATTRIBUTES)].map(([, id, list]) => [id, list.replace(/,-[\w.-]+/g, '')]));
  const definitions = new Map<string, string>();
  for (const [, prefix, name, rest] of text.matchAll(DEFINITION)) {
    if (prefix.includes('available_externally')) continue;
    const group = groups.get(/ (#\d+)/.exec(rest)?.[1] ?? '');
    definitions.set(decodeName(name), `${prefix}${rest} ${group ?? ''}`);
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
