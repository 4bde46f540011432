import { NONE, type Value } from '@spillway/ir';

/** Past this, what is left is only redundant, and another sweep would risk quadratic time. */
const MAX_SWEEPS = 8;

/** A phi that construction may add. Its inputs are `inputs[first]` onwards, in the order of the incoming edges. */
export interface Candidate {
  readonly block: number;
  readonly value: Value;
  readonly first: number;
  readonly count: number;
}

export function resolve(replacement: Int32Array, value: Value): Value {
  while (replacement[value] !== value) value = replacement[value] = replacement[replacement[value]];
  return value;
}

/**
 * Replaces each phi that merges one value with itself by that value, and returns the rest. Inner loops settle before
 * outer ones, and branches before their joins, so the sweeps go backwards and forwards in turn.
 */
export function dropTrivialPhis(candidates: Candidate[], inputs: Int32Array, replacement: Int32Array): Candidate[] {
  function isNeeded({ value, first, count }: Candidate): boolean {
    let only = NONE;
    for (let at = first; at < first + count; at++) {
      const input = resolve(replacement, inputs[at]);
      if (input === value || input === only) continue;
      if (only !== NONE) return true;
      only = input;
    }
    replacement[value] = only;
    return false;
  }

  let left = candidates;
  for (let sweep = 0, before = Infinity; sweep < MAX_SWEEPS && left.length < before; sweep += 2) {
    left = left.reverse().filter(isNeeded);
    before = left.length;
    left = left.reverse().filter(isNeeded);
  }
  return left;
}
