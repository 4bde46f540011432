import { IntList } from '@spillway/arrays';
import { NONE, type Block, type Value } from '@spillway/ir';

/** Past this, what is left is only redundant, and another sweep would risk quadratic time. */
const MAX_SWEEPS = 8;

/** The phis that construction may add. The inputs of one are `inputs[first]` onwards, in the order of the incoming edges. */
export class Candidates {
  /** `NONE` once the phi is dropped. */
  readonly block = new IntList();
  readonly value = new IntList();
  readonly first = new IntList();
  readonly inputCount = new IntList();

  add(block: Block, value: Value, first: number, inputCount: number): void {
    this.block.push(block);
    this.value.push(value);
    this.first.push(first);
    this.inputCount.push(inputCount);
  }
}

export function resolve(replacement: Int32Array, value: Value): Value {
  while (replacement[value] !== value) value = replacement[value] = replacement[replacement[value]];
  return value;
}

/**
 * Replaces each phi that merges one value with itself by that value. Inner loops settle before outer ones, and branches
 * before their joins, so the sweeps go backwards and forwards in turn.
 */
export function dropTrivialPhis(candidates: Candidates, inputs: Int32Array, replacement: Int32Array): void {
  const block = candidates.block.view();
  function drop(phi: number): boolean {
    if (block[phi] === NONE) return false;
    const value = candidates.value.items[phi];
    let only = NONE;
    for (let at = candidates.first.items[phi], end = at + candidates.inputCount.items[phi]; at < end; at++) {
      const input = resolve(replacement, inputs[at]);
      if (input === value || input === only) continue;
      if (only !== NONE) return false;
      only = input;
    }
    replacement[value] = only;
    block[phi] = NONE;
    return true;
  }

  for (let sweep = 0, dropped = true; sweep < MAX_SWEEPS && dropped; sweep += 2) {
    for (let phi = block.length - 1; phi >= 0; phi--) drop(phi);
    dropped = false;
    for (let phi = 0; phi < block.length; phi++) if (drop(phi)) dropped = true;
  }
}
