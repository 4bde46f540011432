/**
 * Checks that each use in reachable code has a definition on every path. Nearly every use is dominated by its value's
 * first or latest definition, which one sweep shows. The rest are followed backwards until each path meets one.
 */
import { firstAtLeast, groupByKey, IntList, ints } from '@spillway/arrays';
import type { FlowGraph } from '../flow/flow-graph.js';
import { Shortcuts } from '../flow/shortcuts.js';
import { OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Block, type Value } from '../ids.js';
import { blockLabel, ownerOf, valueLabel } from '../names.js';
import { refuseOperand, refusePhi } from './invalid.js';

/** Uses that the sweep left open. A use is an operand, or the complement of a phi input. */
interface Doubts {
  readonly values: IntList;
  readonly blocks: IntList;
  readonly uses: IntList;
}

/** Answers whether one reachable block, or `NONE`, dominates another, from their ranges in a preorder of the tree. */
class Dominance {
  private readonly first: Int32Array;
  private readonly size: Int32Array;

  constructor({ order, dominator }: FlowGraph) {
    const first = (this.first = ints(dominator.length));
    const size = (this.size = ints(dominator.length).fill(1));
    for (let index = order.length - 1; index > 0; index--) {
      const block = order[index];
      first[block] = size[dominator[block]];
      size[dominator[block]] += size[block];
    }
    for (let index = 1; index < order.length; index++) first[order[index]] += first[dominator[order[index]]];
  }

  holds(above: Block, below: Block): boolean {
    return above !== NONE && (this.first[below] - this.first[above]) >>> 0 < this.size[above];
  }
}

function sweep(fn: MachineFunction, graph: FlowGraph): Doubts {
  const doubts = { values: new IntList(), blocks: new IntList(), uses: new IntList() };
  const dominance = new Dominance(graph);
  const earliest = ints(fn.valueCount).fill(NONE);
  const latest = ints(fn.valueCount).fill(NONE);
  const define = (value: Value, block: Block): void => {
    if (earliest[value] === NONE) earliest[value] = block;
    latest[value] = block;
  };
  const use = (value: Value, block: Block, site: number): void => {
    if (dominance.holds(latest[value], block) || dominance.holds(earliest[value], block)) return;
    doubts.values.push(value);
    doubts.blocks.push(block);
    doubts.uses.push(site);
  };
  for (let index = 0; index < graph.order.length; index++) {
    const block = graph.order[index];
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) define(fn.phiValue[phi], block);
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      const end = fn.operandStart[instruction + 1];
      for (let operand = fn.operandStart[instruction]; operand < end; operand++) {
        const value = fn.operandValue[operand];
        if (fn.operandFlags[operand] & OperandFlag.Def || value === NONE || latest[value] === block) continue;
        use(value, block, operand);
      }
      for (let operand = fn.operandStart[instruction]; operand < end; operand++) {
        if (fn.operandFlags[operand] & OperandFlag.Def) define(fn.operandValue[operand], block);
      }
    }
  }
  for (let input = 0; input < fn.phiInputValue.length; input++) {
    if (graph.place[fn.phiInputBlock[input]] !== NONE) use(fn.phiInputValue[input], fn.phiInputBlock[input], ~input);
  }
  return doubts;
}

function refuseUse(fn: MachineFunction, value: Value, use: number): never {
  const blocks: Block[] = [];
  fn.operandValue.forEach((other, operand) => {
    if (other !== value || !(fn.operandFlags[operand] & OperandFlag.Def)) return;
    blocks.push(ownerOf(fn.instructionStart, ownerOf(fn.operandStart, operand)));
  });
  fn.phiValue.forEach((other, phi) => other === value && blocks.push(ownerOf(fn.phiStart, phi)));
  const name = valueLabel(fn, value);
  let cause = `some path from the entry reaches this use without passing a definition of ${name}`;
  if (blocks.length === 0) cause = `${name} is never defined`;
  if (blocks.length === 1) {
    cause = `this use is not dominated by the definition of ${name} in block ${blockLabel(fn, blocks[0])}`;
  }
  if (use >= 0) refuseOperand(fn, use, cause);
  const from = blockLabel(fn, fn.phiInputBlock[~use]);
  refusePhi(fn, ownerOf(fn.phiInputStart, ~use), `input from block ${from}: ${cause}`);
}

/** For each value, the ranks of the blocks that define it, in rising order. */
function definingRanks(fn: MachineFunction, ranked: Int32Array, wanted: Int32Array): ReturnType<typeof groupByKey> {
  const values = new IntList();
  const ranks = new IntList();
  const add = (value: Value, rank: number): void => {
    if (wanted[value] === wanted[value + 1]) return;
    values.push(value);
    ranks.push(rank);
  };
  for (let rank = 0; rank < ranked.length; rank++) {
    const block = ranked[rank];
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) add(fn.phiValue[phi], rank);
    const end = fn.operandStart[fn.instructionStart[block + 1]];
    for (let operand = fn.operandStart[fn.instructionStart[block]]; operand < end; operand++) {
      if (fn.operandFlags[operand] & OperandFlag.Def) add(fn.operandValue[operand], rank);
    }
  }
  const { start, members } = groupByKey(values.items, fn.valueCount, values.length);
  return { start, members: members.map((index) => ranks.items[index]) };
}

function settle(fn: MachineFunction, graph: FlowGraph, doubts: Doubts): void {
  const shortcuts = new Shortcuts(graph);
  const byValue = groupByKey(doubts.values.items, fn.valueCount, doubts.values.length);
  const { start, members: ranks } = definingRanks(fn, shortcuts.ranked, byValue.start);
  const entered = ints(fn.blockCount).fill(NONE);
  // A block, if the value is needed at its end; its complement, if at its start.
  const pending = new IntList();
  for (const doubt of byValue.members) {
    const value = doubts.values.items[doubt];
    const use = doubts.uses.items[doubt];
    pending.push(use < 0 ? doubts.blocks.items[doubt] : ~doubts.blocks.items[doubt]);
    while (pending.length > 0) {
      const need = pending.pop();
      const block = need < 0 ? ~need : need;
      const next = firstAtLeast(ranks, start[value], start[value + 1], shortcuts.rank[block]);
      const before = next < start[value + 1] ? ranks[next] : fn.blockCount;
      if (need >= 0 && before === shortcuts.rank[block]) continue;
      const after = next > start[value] ? ranks[next - 1] : NONE;
      const top = shortcuts.climb(block, after, before);
      if (top === 0) refuseUse(fn, value, use);
      if (entered[top] === value) continue;
      entered[top] = value;
      if (shortcuts.isQuiet(top, after, before)) pending.push(graph.dominator[top]);
      else {
        const { predecessors } = graph;
        for (let edge = predecessors.start[top]; edge < predecessors.start[top + 1]; edge++) {
          pending.push(predecessors.members[edge]);
        }
      }
    }
  }
}

export function checkDefinitions(fn: MachineFunction, graph: FlowGraph): void {
  const doubts = sweep(fn, graph);
  if (doubts.values.length > 0) settle(fn, graph, doubts);
}
