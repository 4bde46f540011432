import { ints } from '@spillway/arrays';
import { NONE, OperandFlag, type Block, type MachineFunction, type Value } from '@spillway/ir';
import type { ControlFlow } from './control-flow.js';

export enum Event {
  Defined = 0,
  UsedOnEntry = 1,
  UsedOnExit = 2,
}

/** What each block does to each value, as a linked list for each value. Entry 0 ends a list. */
export class Events {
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

export function collectEvents(fn: MachineFunction, flow: ControlFlow, wanted: Uint8Array | undefined): Events {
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
