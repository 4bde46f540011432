/**
 * Liveness by path exploration: from each use that no definition in its block covers, walk backwards until
 * definitions stop the walk. The function need not be in SSA form. Time follows the size of the answer.
 */
import { ints } from '@spillway/arrays';
import type { Block, Value } from '@spillway/ir';
import type { ControlFlow } from './control-flow.js';
import { Event, type Events } from './events.js';

export class LiveWalk {
  /** The blocks that the last value followed is live into, and out of, as far as the counts say. */
  readonly entered: Int32Array;
  readonly left: Int32Array;
  enteredCount = 0;
  leftCount = 0;
  /** Each holds the number of the last walk that found its name true of the block. */
  private readonly defines: Int32Array;
  private readonly isEntered: Int32Array;
  private readonly isLeft: Int32Array;
  private walk = 0;

  constructor(
    private readonly flow: ControlFlow,
    private readonly events: Events,
  ) {
    const blockCount = flow.frequency.length;
    this.entered = ints(blockCount);
    this.left = ints(blockCount);
    this.defines = ints(blockCount);
    this.isEntered = ints(blockCount);
    this.isLeft = ints(blockCount);
  }

  private enter(block: Block): void {
    if (this.isEntered[block] === this.walk) return;
    this.isEntered[block] = this.walk;
    this.entered[this.enteredCount++] = block;
  }

  private leave(block: Block): void {
    if (this.isLeft[block] === this.walk) return;
    this.isLeft[block] = this.walk;
    this.left[this.leftCount++] = block;
    if (this.defines[block] !== this.walk) this.enter(block);
  }

  private markDefinitions(value: Value): void {
    const { first, next, blockAndKind } = this.events;
    for (let event = first[value]; event !== 0; event = next[event]) {
      if ((blockAndKind[event] & 3) === Event.Defined) this.defines[blockAndKind[event] >> 2] = this.walk;
    }
  }

  private startAtUses(value: Value): void {
    const { first, next, blockAndKind } = this.events;
    for (let event = first[value]; event !== 0; event = next[event]) {
      const kind: Event = blockAndKind[event] & 3;
      if (kind === Event.UsedOnEntry) this.enter(blockAndKind[event] >> 2);
      else if (kind === Event.UsedOnExit) this.leave(blockAndKind[event] >> 2);
    }
  }

  private spread(limit: number): number {
    const { incomingStart, incomingEdge, edgeSource } = this.flow.tree.search;
    let edges = 0;
    for (let done = 0; done < this.enteredCount; done++) {
      const block = this.entered[done];
      edges += incomingStart[block + 1] - incomingStart[block];
      if (edges > limit) break;
      for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++) this.leave(edgeSource[incomingEdge[at]]);
    }
    return edges;
  }

  /** Returns how many edges the value is live on. Gives up as soon as that passes `limit`. */
  follow(value: Value, limit: number): number {
    this.walk++;
    this.enteredCount = this.leftCount = 0;
    this.markDefinitions(value);
    this.startAtUses(value);
    return this.spread(limit);
  }
}
