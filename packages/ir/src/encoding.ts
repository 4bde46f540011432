import type { RegisterSet, Target } from './target.js';

/** What to spend least of: time, with bytes to break ties, or bytes, with time to break ties. */
export type Objective = 'speed' | 'size';

/** Bytes of inserted code, in the form that it has with any register. */
export interface Sizes {
  readonly move: number;
  readonly load: number;
  readonly store: number;
  readonly rematerialize: number;
  /** The jump back from a block that is put on an edge. */
  readonly jump: number;
  /** The save and the restore of one more callee-saved register. */
  readonly save: number;
}

/** A shorter encoding that an instruction gets if its registers are right. */
export interface ShortForm {
  readonly saves: number;
  /** Every operand must be in one of these. By default any register will do. */
  readonly registers?: RegisterSet;
  /** The result must be in the register of the first input, or of either of the first two. */
  readonly tied?: 'first' | 'either';
  /** Stores and reloads have this form too. */
  readonly transfers?: boolean;
}

export const MAX_SHORT_FORMS = 31;

/** How large code is, on one variant of a machine. */
export interface Encoding {
  readonly sizes: Sizes;
  readonly shortForms: readonly ShortForm[];
}

const UNIFORM: Encoding = { sizes: { move: 4, load: 4, store: 4, rematerialize: 4, jump: 4, save: 8 }, shortForms: [] };

/** On a target that does not say, every instruction has four bytes. */
export function encodingOf(fn: { readonly encoding?: number }, target: Target): Encoding {
  return target.encodings?.[fn.encoding ?? 0] ?? UNIFORM;
}

/** The indices of an instruction's short forms. */
export function formsIn(forms: number): number[] {
  return Array.from({ length: MAX_SHORT_FORMS }, (_, form) => form).filter((form) => forms & (1 << form));
}
