import type { Allocation } from '@spillway/ir';
import type { LoweredText } from '../parse/listing.js';
import type { Slots } from '../write/slots.js';
import type { Statement } from './binding.js';
import { followVariables } from './follow-variables.js';
import { findLostPhis } from './lost-phis.js';
import { stateOtherVariables } from './stack-variables.js';
import { printBinding, printPhi, readBinding, type LostPhi, type TextBinding } from './text-binding.js';

/** Debug instructions as text, by the site that they surround. */
export interface DebugLines {
  readonly beforeEdits: readonly (string[] | undefined)[];
  readonly afterEdits: readonly (string[] | undefined)[];
}

export function readBindings(lowered: LoweredText): Map<number, TextBinding> {
  const { lines, machine, source } = lowered.listing;
  const bindings = new Map<number, TextBinding>();
  const byMeaning = new Map<string, TextBinding>();
  for (let line = 0; line < lines.count; line++) {
    if (!machine.opcodes[lines.opcode[line]].isDebug) continue;
    const binding = readBinding(lowered, line);
    const meaning = `${binding.values} ${source.text.slice(lines.start[line], lines.end[line])}`;
    if (!byMeaning.has(meaning)) byMeaning.set(meaning, binding);
    bindings.set(line, byMeaning.get(meaning) as TextBinding);
  }
  return bindings;
}

export function placeDebugLines(lowered: LoweredText, allocation: Allocation, slots: Slots): DebugLines {
  const bindings = readBindings(lowered);
  if (bindings.size === 0) return { beforeEdits: [], afterEdits: [] };
  const isFollowedByLlvm = lowered.listing.header.isTrue('debugInstrRef');
  const phis = isFollowedByLlvm ? findLostPhis(lowered, bindings) : undefined;
  const statements = followVariables<TextBinding | LostPhi>(lowered, allocation, bindings, { isFollowedByLlvm, phis });
  const print = ({ binding, at }: Statement<TextBinding | LostPhi>): string =>
    'parts' in binding
      ? printBinding(lowered, slots, binding, at)
      : printPhi(lowered, slots, binding, (at as number[])[0]);
  const beforeEdits = statements.beforeEdits.map((site) => site?.map(print));
  stateOtherVariables(lowered, beforeEdits);
  return { beforeEdits, afterEdits: statements.afterEdits.map((site) => site?.map(print)) };
}
