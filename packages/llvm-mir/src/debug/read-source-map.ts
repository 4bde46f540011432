import { NONE } from '@spillway/ir';
import type { LoweredText } from '../parse/listing.js';
import { variablesIn, type DebugVariable, type SourceMap } from '../source-map.js';
import { readBindings } from './debug-lines.js';
import { locationOf, stringIn, type DebugNodes } from './metadata.js';

/** An operation by which a variable is computed from a value, rather than being it. */
const COMPUTES = /DW_OP_(?!LLVM_arg, 0\b|LLVM_fragment|LLVM_convert|stack_value)/;

function notesOf({ listing: { lines, source } }: LoweredText, line: number): string {
  return source.text.slice(lines.operandsEnd[line], lines.end[line]);
}

function readVariables(lowered: LoweredText, nodes: DebugNodes): DebugVariable[] {
  const { lines, mentions, header } = lowered.listing;
  const bindings = readBindings(lowered);
  const numbered = new Map<string, number>();
  for (let line = 0; line < lines.count; line++) {
    const parts = bindings.get(line)?.parts;
    const number =
      parts?.opcode === 'DBG_PHI' ? parts.operands[1] : /debug-instr-number (\d+)/.exec(notesOf(lowered, line))?.[1];
    if (number !== undefined) numbered.set(number, line);
  }
  const entries = header
    .text('debugValueSubstitutions')
    .matchAll(/srcinst: (\d+), srcop: (\d+),\s+dstinst: (\d+),\s+dstop: (\d+)/g);
  const substitutions = new Map(
    Array.from(entries, ([, ...numbers]) => [numbers.slice(0, 2).join(), numbers.slice(2)]),
  );
  return [...bindings].flatMap(([line, { parts, variable }]) => {
    const name = stringIn(nodes.get(variable), 'name');
    const isIndirect = parts.opcode === 'DBG_VALUE' && parts.operands[1] === '0';
    if (isIndirect || COMPUTES.test(parts.operands.join())) return [];
    if (parts.opcode !== 'DBG_INSTR_REF') return variablesIn(lowered, line, () => true, name);
    let reference = /^dbg-instr-ref\((\d+), (\d+)\)$/.exec(parts.operands[2])?.slice(1) ?? [];
    for (let steps = 0; steps < substitutions.size && substitutions.has(reference.join()); steps++)
      reference = substitutions.get(reference.join())!;
    const defining = numbered.get(reference[0]);
    return defining === undefined
      ? []
      : variablesIn(lowered, defining, (mention) => mentions.position[mention] === Number(reference[1]), name);
  });
}

/** `definition` is the function's line in the IR. */
export function readSourceMap(lowered: LoweredText, definition: string, nodes: DebugNodes): SourceMap {
  return {
    start: locationOf(nodes.get(/!dbg (!\d+)/.exec(definition)?.[1] ?? ''), nodes),
    variables: readVariables(lowered, nodes),
    lineOf(instruction) {
      const line = lowered.instructionLine[instruction];
      const node = line === NONE ? undefined : /debug-location (!\d+|!DILocation.*)/.exec(notesOf(lowered, line))?.[1];
      return node === undefined ? undefined : locationOf(nodes.get(node) ?? node, nodes);
    },
  };
}
