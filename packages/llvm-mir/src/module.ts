import type { TargetTable } from '@spillway/target-descriptions';
import { defineExpressions, numberExpressions } from './debug/expressions.js';
import { nodesReachedFrom, readDebugNodes } from './debug/metadata.js';
import { readFunctionAt, type MirFunction, type MirFunctionText } from './function.js';
import { declareSymbols, mayBeOutlined } from './losses/external-symbols.js';
import { chooseTarget } from './parse/choose-target.js';
import { splitDocuments } from './parse/documents.js';
import type { Environment } from './parse/frame.js';
import { readName } from './parse/header.js';
import { readIrModule } from './parse/ir-module.js';
import { countLines, fail, tidy, type Source } from './parse/source.js';

export interface ReadMirOptions {
  /** For error messages. */
  readonly fileName?: string;
  /** The targets to choose from, by the module's triple and ABI. */
  readonly targets: readonly TargetTable[];
  /** Takes the place of that choice, and is refused if it contradicts the module. */
  readonly target?: TargetTable;
  /** Whether to read each function's lines and variables from the debug information. */
  readonly source?: boolean;
}

/** The output is `header`, then what `write` returns for each function, in order. */
export interface MirModule {
  readonly target: TargetTable;
  readonly header: string;
  readonly functionCount: number;
  functionName(index: number): string;
  /** The length of the function's text, as a measure of work. */
  functionSize(index: number): number;
  /** Parses the function anew on each call. Throws an `InputError` if it is refused. */
  readFunction(index: number): MirFunction;
  /** For `readMirFunction` in another thread. */
  functionText(index: number): MirFunctionText;
}

/** Finds the target and the functions of an LLVM 22 MIR file. Functions are parsed only on demand. */
export function readMir(input: string, options: ReadMirOptions): MirModule {
  const text = input.includes('\r') ? input.replaceAll('\r\n', '\n') : input;
  const fileName = options.fileName ?? '<mir>';
  const file: Source = { text, fileName, firstLine: () => 1 };
  const documents = splitDocuments(file);
  const head = /^---\s*\|/.test(text.slice(documents[0].start)) ? documents.shift() : undefined;
  const ir = readIrModule(text.slice(0, head?.end ?? 0));
  const [target, rule] = chooseTarget(file, ir, options.targets, options.target);

  const firstLines: number[] = [];
  const firstLineOf = (index: number): number => {
    for (let next = firstLines.length; next <= index; next++) {
      const from = documents[next - 1]?.start ?? 0;
      firstLines.push((firstLines[next - 1] ?? 1) + countLines(text, from, documents[next].start));
    }
    return firstLines[index];
  };
  const sources = documents.map(({ start, end }, index): Source => {
    return { text: text.slice(start, end), fileName, firstLine: () => firstLineOf(index) };
  });
  const names = sources.map(readName);
  const present = new Set(names);
  for (const name of ir.definitions.keys()) {
    if (!present.has(name)) fail(file, text.length, `the file is cut short: "${name}" is defined but has no MIR`);
  }
  const headText = head ? tidy(text.slice(head.start, head.end)) : '';
  const indent = /^( +)!llvm\.dbg\.cu /m.exec(headText)?.[1];
  const expressions = head && indent !== undefined ? numberExpressions(text.slice(head.end)) : undefined;
  const declaresSymbols = mayBeOutlined(headText, ir.triple);
  const symbols = declaresSymbols ? declareSymbols(headText, text.slice(head?.end)) : '';
  const debugNodes = options.source ? readDebugNodes(headText) : undefined;
  const environmentOf = (index: number): Environment => ({
    ...(ir.definitions.get(names[index]) ?? { definition: '', ir: '' }),
    convention: rule.convention,
    triple: ir.triple,
    expressions,
    debugNodes:
      debugNodes &&
      nodesReachedFrom(`${ir.definitions.get(names[index])?.definition} ${sources[index].text}`, debugNodes),
    declaresSymbols,
    stackAlignment: ir.stackAlignment ?? rule.stackAlignment,
  });
  return {
    target,
    header: head ? `${headText}${symbols}${defineExpressions(expressions, indent ?? '')}...\n` : '',
    functionCount: sources.length,
    functionName: (index) => names[index],
    functionSize: (index) => sources[index].text.length,
    readFunction: (index) => readFunctionAt(sources[index], environmentOf(index), target),
    functionText: (index) => ({
      ...environmentOf(index),
      text: sources[index].text,
      fileName,
      firstLine: firstLineOf(index),
    }),
  };
}
