import { IntList, ints } from '@spillway/arrays';
import { NONE, type Block, type Edge, type Value } from '@spillway/ir';
import { lowestIn, type Holdings } from './holdings.js';

/** What was in registers at the entry of each join and at the exit of each block. */
export class Borders {
  /** Pairs of a value and twice its register, plus one if it is clean. */
  readonly pairs: IntList;
  /** Where the pairs of each border begin, and end. */
  readonly bounds: Int32Array;
  /** The block, plus one, that each value was last found live into. */
  readonly liveInto: Int32Array;
  /** The inputs of each phi in the order of its block's incoming edges. */
  private readonly inputs: Int32Array;

  constructor(private readonly holdings: Holdings) {
    const { fn } = holdings.outline;
    this.pairs = new IntList(32 * fn.blockCount);
    this.bounds = ints(4 * fn.blockCount);
    this.liveInto = ints(fn.valueCount);
    this.inputs = fn.phiInputValue.length > 0 ? this.orderInputs() : fn.phiInputValue;
  }

  private orderInputs(): Int32Array {
    const { fn, flow } = this.holdings.outline;
    const { incomingStart, incomingEdge, edgeSource } = flow.tree.search;
    const inputs = ints(fn.phiInputValue.length);
    const placeOf = ints(fn.blockCount).fill(NONE);
    for (const block of flow.tree.preorder) {
      for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++)
        placeOf[edgeSource[incomingEdge[at]]] = at - incomingStart[block];
      for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
        for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
          const place = placeOf[fn.phiInputBlock[input]];
          if (place !== NONE) inputs[fn.phiInputStart[phi] + place] = fn.phiInputValue[input];
        }
      }
    }
    return inputs;
  }

  inputOn(edge: Edge, phi: number): Value {
    const { fn, flow } = this.holdings.outline;
    return this.inputs[fn.phiInputStart[phi] + flow.tree.search.edgePlace[edge]];
  }

  valuesAt(border: number): Value[] {
    const pairs = this.pairs.items.subarray(this.bounds[border], this.bounds[border + 1]);
    return Array.from(pairs).filter((_, at) => at % 2 === 0);
  }

  markLiveInto(block: Block): void {
    const { start, values } = this.holdings.outline.live.liveIn;
    for (let at = start[block]; at < start[block + 1]; at++) this.liveInto[values[at]] = block + 1;
  }

  /** Notes the holdings as they are now. At an exit that also empties them. */
  record(border: number): void {
    const { holdings, pairs } = this;
    this.bounds[border] = pairs.length;
    for (let bank = 0; bank < holdings.free.length; bank++) {
      for (let left = holdings.held(bank); left !== 0; left &= left - 1) {
        const register = lowestIn(bank, left);
        const value = holdings.holder[register];
        pairs.push(value);
        pairs.push(2 * register + holdings.clean[value]);
        if (border & 2) holdings.vacate(value);
      }
    }
    this.bounds[border + 1] = pairs.length;
  }
}

/** A border goes by its place in `bounds`. */
export const entryOf = (block: Block): number => 4 * block;
export const exitOf = (block: Block): number => 4 * block + 2;
