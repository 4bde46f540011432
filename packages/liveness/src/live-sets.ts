/**
 * Live sets by path exploration: from each use that no definition in its block covers, walk backwards until
 * definitions stop the walk. The function need not be in SSA form. Time follows the size of the answer.
 */
import { NONE, OperandFlag, type Block, type MachineFunction, type Value } from '@spillway/ir';
import { groupByKey, IntList, ints } from '@spillway/ir/internal';
import type { ControlFlow } from './control-flow.js';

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

class Pairs {
  readonly blocks: IntList;
  readonly values: IntList;

  constructor(capacity: number) {
    this.blocks = new IntList(capacity);
    this.values = new IntList(capacity);
  }

  add(block: Block, value: Value): void {
    this.blocks.push(block);
    this.values.push(value);
  }

  byBlock(blockCount: number): BlockSets {
    const { start, members } = groupByKey(this.blocks.items, blockCount, this.blocks.length);
    for (let at = 0; at < members.length; at++) members[at] = this.values.items[members[at]];
    return { start, values: members };
  }
}

enum Event {
  Defined = 0,
  UsedOnEntry = 1,
  UsedOnExit = 2,
}

/** What each block does to each value, as a linked list for each value. Entry 0 ends a list. */
class Events {
  readonly first: Int32Array;
  readonly next: Int32Array;
  readonly blockAndKind: Int32Array;
  /** 1 for a value that is read outside the block of its definition. */
  readonly escapes: Int32Array;
  private count = 0;

  constructor(
    fn: MachineFunction,
    private readonly wanted: Uint8Array | undefined,
  ) {
    const capacity = fn.operandValue.length + fn.phiValue.length + fn.phiInputValue.length + 1;
    this.first = ints(fn.valueCount);
    this.escapes = ints(fn.valueCount);
    this.next = ints(capacity);
    this.blockAndKind = ints(capacity);
  }

  /** Blocks must come one at a time for definitions and entry uses: only a value's first event in a block counts. */
  add(value: Value, block: Block, kind: Event): void {
    if (value === NONE || (this.wanted !== undefined && !this.wanted[value])) return;
    const last = this.first[value];
    if (last !== 0 && kind !== Event.UsedOnExit) {
      const previous = this.blockAndKind[last];
      if (previous >> 2 === block && (kind === Event.UsedOnEntry || (previous & 3) === Event.Defined)) return;
    }
    if (kind !== Event.Defined) this.escapes[value] = 1;
    this.next[++this.count] = last;
    this.blockAndKind[this.count] = (block << 2) | kind;
    this.first[value] = this.count;
  }
}

function collectEvents(fn: MachineFunction, flow: ControlFlow, wanted: Uint8Array | undefined): Events {
  const { operandStart, operandFlags, operandValue } = fn;
  const { preorder, position } = flow.tree;
  const events = new Events(fn, wanted);
  for (let at = 0; at < preorder.length; at++) {
    const block = preorder[at];
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      events.add(fn.phiValue[phi], block, Event.Defined);
    }
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      const end = operandStart[instruction + 1];
      for (let operand = operandStart[instruction]; operand < end; operand++) {
        if (!(operandFlags[operand] & OperandFlag.Def)) events.add(operandValue[operand], block, Event.UsedOnEntry);
      }
      for (let operand = operandStart[instruction]; operand < end; operand++) {
        if (operandFlags[operand] & OperandFlag.Def) events.add(operandValue[operand], block, Event.Defined);
      }
    }
  }
  for (let input = 0; input < fn.phiInputValue.length; input++) {
    const block = fn.phiInputBlock[input];
    if (position[block] !== NONE) events.add(fn.phiInputValue[input], block, Event.UsedOnExit);
  }
  return events;
}

/** With `wanted`, only the values that it marks are followed. Unreachable blocks get empty sets. */
export function computeLiveSets(fn: MachineFunction, flow: ControlFlow, wanted?: Uint8Array): LiveSets {
  const { incomingStart, incomingEdge, edgeSource } = flow.tree.search;
  const { first, next, blockAndKind, escapes } = collectEvents(fn, flow, wanted);
  const liveIn = new Pairs(4 * fn.blockCount);
  const liveOut = new Pairs(4 * fn.blockCount);
  // Each holds the last value, plus one, for which its name was true of the block.
  const defines = ints(fn.blockCount);
  const entered = ints(fn.blockCount);
  const left = ints(fn.blockCount);
  const pending = ints(fn.blockCount);
  let pendingCount = 0;

  function enter(block: Block, value: Value): void {
    if (entered[block] === value + 1) return;
    entered[block] = value + 1;
    liveIn.add(block, value);
    pending[pendingCount++] = block;
  }

  function leave(block: Block, value: Value): void {
    if (left[block] === value + 1) return;
    left[block] = value + 1;
    liveOut.add(block, value);
    if (defines[block] !== value + 1) enter(block, value);
  }

  for (let value = 0; value < fn.valueCount; value++) {
    if (!escapes[value]) continue;
    for (let event = first[value]; event !== 0; event = next[event]) {
      if ((blockAndKind[event] & 3) === Event.Defined) defines[blockAndKind[event] >> 2] = value + 1;
    }
    for (let event = first[value]; event !== 0; event = next[event]) {
      const kind: Event = blockAndKind[event] & 3;
      if (kind === Event.UsedOnEntry) enter(blockAndKind[event] >> 2, value);
      else if (kind === Event.UsedOnExit) leave(blockAndKind[event] >> 2, value);
    }
    while (pendingCount > 0) {
      const block = pending[--pendingCount];
      for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++)
        leave(edgeSource[incomingEdge[at]], value);
    }
  }
  return { liveIn: liveIn.byBlock(fn.blockCount), liveOut: liveOut.byBlock(fn.blockCount) };
}
