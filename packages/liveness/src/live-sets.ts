import { copyOfInts, IntList, ints, withTemporaries } from '@spillway/arrays';
import { InputError, type Block, type MachineFunction, type Value } from '@spillway/ir';
import { checkControlFlow, isSame, type ControlFlow } from './control-flow.js';
import { collectEvents, type Events } from './events.js';
import { setsOfRows, solveLiveBits, type LiveBits } from './live-bits.js';
import { LiveWalk } from './live-walk.js';

/** Values by block, rising: those of block `b` are `values[start[b]]` up to `values[start[b + 1]]`. */
export interface BlockSets {
  readonly start: Int32Array;
  readonly values: Int32Array;
}

/** A phi's result is not live into its block. Its inputs are live out of the blocks that they come from. */
export interface LiveSets {
  readonly liveIn: BlockSets;
  readonly liveOut: BlockSets;
}

export function valuesOf(sets: BlockSets, block: Block): Int32Array {
  return sets.values.subarray(sets.start[block], sets.start[block + 1]);
}

/** The blocks of one value after another, to be turned into the values of each block. */
class BlocksByValue {
  private readonly blocks: IntList;
  /** Each value, followed by where its blocks end. */
  private readonly ends = new IntList();
  private readonly start: Int32Array;

  constructor(blockCount: number) {
    this.blocks = new IntList(8 * blockCount);
    this.start = ints(blockCount + 1);
  }

  add(value: Value, blocks: Int32Array, count: number): void {
    for (let at = 0; at < count; at++) {
      this.blocks.push(blocks[at]);
      this.start[blocks[at]]++;
    }
    this.ends.push(value);
    this.ends.push(this.blocks.length);
  }

  byBlock(): BlockSets {
    const { start } = this;
    const blocks = this.blocks.items;
    const ends = this.ends.items;
    const values = ints(this.blocks.length);
    for (let block = 1; block < start.length; block++) start[block] += start[block - 1];
    for (let pair = this.ends.length - 2; pair >= 0; pair -= 2) {
      const value = ends[pair];
      for (let at = pair > 0 ? ends[pair - 1] : 0; at < ends[pair + 1]; at++) values[--start[blocks[at]]] = value;
    }
    return { start, values };
  }
}

function followValues(fn: MachineFunction, flow: ControlFlow, events: Events): LiveSets {
  const walk = new LiveWalk(flow, events);
  const liveIn = new BlocksByValue(fn.blockCount);
  const liveOut = new BlocksByValue(fn.blockCount);
  for (let value = 0; value < fn.valueCount; value++) {
    if (!events.escapes[value]) continue;
    walk.follow(value, fn.edgeTarget.length);
    liveIn.add(value, walk.entered, walk.enteredCount);
    liveOut.add(value, walk.left, walk.leftCount);
  }
  return { liveIn: liveIn.byBlock(), liveOut: liveOut.byBlock() };
}

const copyOfSets = ({ start, values }: BlockSets): BlockSets => ({
  start: copyOfInts(start),
  values: copyOfInts(values),
});

/** Live sets that remember the function they are complete for, if any. */
class ComputedSets implements LiveSets {
  readonly #owner: MachineFunction | undefined;

  constructor(
    readonly liveIn: BlockSets,
    readonly liveOut: BlockSets,
    owner: MachineFunction | undefined,
  ) {
    this.#owner = owner;
  }

  isOf(fn: MachineFunction): boolean {
    return this.#owner === fn;
  }
}

/** With `wanted`, only the values that it marks are followed. Unreachable blocks get empty sets. */
export function computeLiveSets(fn: MachineFunction, flow: ControlFlow, wanted?: Uint8Array): LiveSets {
  checkControlFlow(fn, flow);
  const { liveIn, liveOut } = withTemporaries(
    (): LiveBits | LiveSets => {
      const events = collectEvents(fn, flow, wanted);
      return solveLiveBits(fn, flow, events) ?? followValues(fn, flow, events);
    },
    (found): LiveSets =>
      'words' in found
        ? {
            liveIn: setsOfRows(found, found.liveIn, fn.blockCount),
            liveOut: setsOfRows(found, found.liveOut, fn.blockCount),
          }
        : { liveIn: copyOfSets(found.liveIn), liveOut: copyOfSets(found.liveOut) },
  ) as LiveSets;
  return new ComputedSets(liveIn, liveOut, wanted ? undefined : fn);
}

const areSame = (a: BlockSets, b: BlockSets): boolean => isSame(a.start, b.start) && isSame(a.values, b.values);

/** Refuses analyses of another function. That is free if `live` was computed for this very object. */
export function checkAnalyses(fn: MachineFunction, flow: ControlFlow, live: LiveSets): void {
  checkControlFlow(fn, flow);
  if (live instanceof ComputedSets && live.isOf(fn)) return;
  const own = computeLiveSets(fn, flow);
  if (areSame(own.liveIn, live.liveIn) && areSame(own.liveOut, live.liveOut)) return;
  throw new InputError(
    `function ${fn.name}: the live sets that were given are of another function, or of this one before constructSsa`,
  );
}
