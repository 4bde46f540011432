import { NONE, type Location, type Value } from '@spillway/ir';
import { widthOf } from '../listing.js';
import type { Lowered } from '../lower/lower.js';

/** What a debug instruction says: that a source variable, or a range of its bits, follows from some values. */
export interface Binding {
  readonly line: number;
  /** One for each register operand; `NONE` where the allocator does not keep all of its bytes. */
  readonly values: readonly Value[];
  /** Empty for a `DBG_PHI` or a label. */
  readonly variable: string;
  readonly firstBit: number;
  readonly endBit: number;
}

/** A debug instruction to emit: the binding with its values in `at`, or without them, that the variable is unknown. */
export interface Statement<Kind extends Binding = Binding> {
  readonly binding: Kind;
  readonly at: readonly Location[] | undefined;
}

export function valuesBoundBy({ listing, values, fn }: Lowered, line: number): Value[] {
  const { lines, machine, mentions } = listing;
  const bound: Value[] = [];
  for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
    const value = values.mentionValue[mention];
    const end = machine.views[mentions.view[mention]].offset + widthOf(listing, mention);
    const isWhole = value !== NONE && machine.table.classes[fn.valueClass[value]].size >= end;
    bound.push(isWhole ? value : NONE);
  }
  return bound;
}

export function overlap(a: Binding, b: Binding): boolean {
  return a.variable === b.variable && a.firstBit < b.endBit && b.firstBit < a.endBit;
}
