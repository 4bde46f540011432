/**
 * Liveness by iteration over rows of bits, one row for each block and one bit for each value that leaves its block.
 * It treats 32 values at once, so it beats following each by itself unless the rows are long and nearly empty, or the
 * loops so deep that many sweeps are needed. It gives up once its work passes a multiple of the function's size.
 */
import { ints } from '@spillway/arrays';
import type { MachineFunction } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { ControlFlow } from './control-flow.js';
import { Event, type Events } from './events.js';

/** Words that may be visited for each operand and edge, and the sweeps that this must at least allow. */
const WORK = 48;
const FEWEST_SWEEPS = 6;

export interface LiveBits {
  /** The value of each bit, rising. */
  readonly values: Int32Array;
  /** The length of a row. */
  readonly words: number;
  readonly liveIn: Int32Array;
  readonly liveOut: Int32Array;
}

function markEvents({ first, next, blockAndKind }: Events, bits: LiveBits, count: number, defined: Int32Array): void {
  for (let bit = 0; bit < count; bit++) {
    for (let event = first[bits.values[bit]]; event !== 0; event = next[event]) {
      const kind: Event = blockAndKind[event] & 3;
      const rows = kind === Event.Defined ? defined : kind === Event.UsedOnEntry ? bits.liveIn : bits.liveOut;
      rows[(blockAndKind[event] >> 2) * bits.words + (bit >> 5)] |= 1 << bit;
    }
  }
}

/** Returns whether anything new came round a cycle. */
function sweep({ tree }: ControlFlow, { words, liveIn, liveOut }: LiveBits, defined: Int32Array): boolean {
  const { preorder, position } = tree;
  const { incomingStart, incomingEdge, edgeSource } = tree.search;
  let isStale = false;
  for (let at = preorder.length - 1; at >= 0; at--) {
    const block = preorder[at];
    const row = block * words;
    for (let word = row; word < row + words; word++) liveIn[word] |= liveOut[word] & ~defined[word];
    for (let link = incomingStart[block]; link < incomingStart[block + 1]; link++) {
      const source = edgeSource[incomingEdge[link]];
      let added = 0;
      for (let word = row, out = source * words; word < row + words; word++, out++) {
        added |= liveIn[word] & ~liveOut[out];
        liveOut[out] |= liveIn[word];
      }
      if (added !== 0 && position[source] >= at) isStale = true;
    }
  }
  return isStale;
}

/** Undefined if following the values one by one is the better way. */
export function solveLiveBits(fn: MachineFunction, flow: ControlFlow, events: Events): LiveBits | undefined {
  const values = ints(fn.valueCount);
  let count = 0;
  for (let value = 0; value < fn.valueCount; value++) if (events.escapes[value]) values[count++] = value;
  const words = (count + 31) >> 5;
  const edges = fn.edgeTarget.length;
  const sweeps = (WORK * (fn.operandValue.length + edges + 1)) / (words * (fn.blockCount + edges));
  if (sweeps < FEWEST_SWEEPS) return undefined;
  const bits = { values, words, liveIn: ints(words * fn.blockCount), liveOut: ints(words * fn.blockCount) };
  const defined = ints(words * fn.blockCount);
  markEvents(events, bits, count, defined);
  for (let done = 0; done < sweeps; done++) if (!sweep(flow, bits, defined)) return bits;
  return undefined;
}

export function countInRow({ words }: LiveBits, rows: Int32Array, block: number): number {
  let count = 0;
  for (let word = block * words; word < (block + 1) * words; word++)
    if (rows[word] !== 0) count += countBits(rows[word]);
  return count;
}

export function setsOfRows(
  bits: LiveBits,
  rows: Int32Array,
  blockCount: number,
): { start: Int32Array; values: Int32Array } {
  const { words, values: valueOf } = bits;
  const start = ints(blockCount + 1);
  for (let block = 0; block < blockCount; block++) start[block + 1] = start[block] + countInRow(bits, rows, block);
  const values = ints(start[blockCount]);
  for (let row = 0, at = 0; row < rows.length; row += words) {
    for (let word = 0; word < words; word++) {
      for (let left = rows[row + word]; left !== 0; left &= left - 1)
        values[at++] = valueOf[32 * word + 31 - Math.clz32(left & -left)];
    }
  }
  return { start, values };
}
