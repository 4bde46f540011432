/**
 * A terminator's result appears too late for code in its own block. If it then goes along an unsplittable edge into a
 * block with other ways in, no place is left for a move, so such a function is refused.
 */
import { groupByKey, IntList, ints, type Groups } from '@spillway/arrays';
import type { FlowGraph } from '../flow/flow-graph.js';
import { InstructionFlag, OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Block, type Operand, type Value } from '../ids.js';
import { blockLabel, ownerOf } from '../names.js';
import { refuseOperand } from './invalid.js';

/** Finds where one value at a time is live, by walking back from its uses. */
class LiveRange {
  private readonly operands: Groups;
  private readonly phis: Groups;
  private readonly inputs: Groups;
  private readonly defined: Int32Array;
  private readonly liveIn: Int32Array;
  private readonly pending = new IntList();

  constructor(
    private readonly fn: MachineFunction,
    private readonly graph: FlowGraph,
  ) {
    this.operands = groupByKey(fn.operandValue, fn.valueCount);
    this.phis = groupByKey(fn.phiValue, fn.valueCount);
    this.inputs = groupByKey(fn.phiInputValue, fn.valueCount);
    this.defined = ints(fn.blockCount).fill(NONE);
    this.liveIn = ints(fn.blockCount).fill(NONE);
  }

  trace(value: Value): void {
    const { fn, defined, pending } = this;
    for (const phi of membersOf(this.phis, value)) defined[ownerOf(fn.phiStart, phi)] = value;
    let definer = NONE;
    for (const operand of membersOf(this.operands, value)) {
      const instruction = ownerOf(fn.operandStart, operand);
      // An instruction's own definition comes after its uses, whatever the order of its operands.
      if (definer !== NONE && definer !== instruction) defined[ownerOf(fn.instructionStart, definer)] = value;
      if (fn.operandFlags[operand] & OperandFlag.Def) definer = instruction;
      else this.need(value, ownerOf(fn.instructionStart, instruction));
    }
    if (definer !== NONE) defined[ownerOf(fn.instructionStart, definer)] = value;
    for (const input of membersOf(this.inputs, value)) this.need(value, fn.phiInputBlock[input]);
    while (pending.length > 0)
      for (const from of membersOf(this.graph.predecessors, pending.pop())) this.need(value, from);
  }

  crosses(value: Value, from: Block, to: Block): boolean {
    const { fn } = this;
    if (this.liveIn[to] === value) return true;
    const first = fn.phiInputStart[fn.phiStart[to]];
    const end = fn.phiInputStart[fn.phiStart[to + 1]];
    return membersOf(this.inputs, value).some(
      (input) => input >= first && input < end && fn.phiInputBlock[input] === from,
    );
  }

  private need(value: Value, block: Block): void {
    if (this.defined[block] === value || this.liveIn[block] === value) return;
    this.liveIn[block] = value;
    this.pending.push(block);
  }
}

function membersOf({ start, members }: Groups, key: number): Int32Array {
  return members.subarray(start[key], start[key + 1]);
}

export function checkUnsplittableEdges(fn: MachineFunction, graph: FlowGraph, predecessorCount: Int32Array): void {
  if (!fn.edgeUnsplittable.includes(1)) return;
  const suspects: { definition: Operand; from: Block; to: Block }[] = [];
  for (const from of graph.order) {
    const last = fn.instructionStart[from + 1] - 1;
    if (last < fn.instructionStart[from] || !(fn.instructionFlags[last] & InstructionFlag.Terminator)) continue;
    for (let definition = fn.operandStart[last]; definition < fn.operandStart[last + 1]; definition++) {
      if (!(fn.operandFlags[definition] & OperandFlag.Def)) continue;
      for (let edge = fn.edgeStart[from]; edge < fn.edgeStart[from + 1]; edge++) {
        const to = fn.edgeTarget[edge];
        if (fn.edgeUnsplittable[edge] && predecessorCount[to] > 1) suspects.push({ definition, from, to });
      }
    }
  }
  if (suspects.length === 0) return;
  const range = new LiveRange(fn, graph);
  suspects.sort((a, b) => fn.operandValue[a.definition] - fn.operandValue[b.definition]);
  let traced = NONE;
  for (const { definition, from, to } of suspects) {
    const value = fn.operandValue[definition];
    if (value !== traced) range.trace((traced = value));
    if (!range.crosses(value, from, to)) continue;
    const edge = `the unsplittable edge to block ${blockLabel(fn, to)}, which has other predecessors`;
    refuseOperand(fn, definition, `a terminator's result is live along ${edge}; give that edge a block of its own`);
  }
}
