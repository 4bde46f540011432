/** The end of a request that is made for a report or for remarks. packages/cli/plugin/source.cpp is the other side. */
import { firstAtLeast } from '@spillway/arrays';
import { NONE, type Instruction } from '@spillway/ir';
import type { Lowered } from '../lower/lower.js';
import { joinPath, variablesIn, type DebugLocation, type SourceMap } from '../source-map.js';
import type { PluginListing } from './list-function.js';
import type { WordReader } from './words.js';

/** One of LLVM's missed-optimisation remarks. */
export interface Remark {
  /** `NONE` stands for the whole function. */
  readonly instruction: Instruction;
  readonly name: string;
  /** LLVM's arguments. The texts together are the message. */
  readonly parts: readonly (readonly [key: string, text: string])[];
}

export interface PluginSource extends SourceMap {
  /** For listings: the operands of an instruction that are not registers. */
  otherOperands(instruction: Instruction): string;
  /** What must stand before the commands in the reply, if the plugin has asked for remarks. */
  writeRemarks(remarks: readonly Remark[]): Uint8Array;
}

function wordsOfText(text: string): number[] {
  const bytes = new TextEncoder().encode(text);
  const words = new Int32Array(Math.ceil(bytes.length / 4));
  new Uint8Array(words.buffer).set(bytes);
  return [bytes.length, ...words];
}

/** `origin` gives the lowered instruction for each of the allocated function's, where those are fewer. */
export function readSource(
  words: WordReader,
  lowered: Lowered<PluginListing>,
  origin?: readonly Instruction[],
): PluginSource {
  const lineAt = (instruction: Instruction): number =>
    lowered.instructionLine[origin ? origin[instruction] : instruction];
  const { origins, namings } = lowered.listing;
  const files = words.items(() => joinPath(words.text(), words.text()));
  const readLocation = (): DebugLocation => ({ file: files[words.next()] ?? '', line: words.next() });
  const name = words.text();
  const start = readLocation();
  const positions = words.items(() => ({
    operands: words.text(),
    location: words
      .items(readLocation)
      .reduceRight<DebugLocation | undefined>((inlinedAt, own) => ({ ...own, inlinedAt }), undefined),
  }));
  const lines = new Map(origins.flatMap(({ position, instruction }, line) => (instruction ? [[position, line]] : [])));
  const variables = words.items(() => {
    const [line, operand, variable] = [lines.get(words.next()), words.next(), words.text()];
    return line === undefined
      ? []
      : variablesIn(lowered, line, (mention) => namings[mention].operand?.position === operand, variable);
  });
  const positionOf = (instruction: Instruction): number => origins[lineAt(instruction)]?.position ?? NONE;
  return {
    name,
    start: start.file === '' ? undefined : start,
    variables: variables
      .flat()
      .map((each) => (origin ? { ...each, after: firstAtLeast(origin, 0, origin.length, each.after + 1) - 1 } : each)),
    lineOf: (instruction) => positions[positionOf(instruction)]?.location,
    otherOperands: (instruction) =>
      origins[lineAt(instruction)]?.instruction
        ? positions[positionOf(instruction)].operands.replace(/target-flags\([^)]*\)\s*/g, '')
        : '',
    writeRemarks(remarks) {
      const each = remarks.flatMap(({ instruction, name, parts }) => [
        positionOf(instruction),
        ...wordsOfText(name),
        parts.length,
        ...parts.flat().flatMap(wordsOfText),
      ]);
      return new Uint8Array(Int32Array.from([remarks.length, ...each]).buffer);
    },
  };
}
