/**
 * Keeps time and memory linear where live sets would not be. A *demoted* variable has a slot for the whole function
 * and is never live from one block into another, so the passes that follow see only its short stays in registers:
 *
 *     a = …            a = …;  demoted.store a
 *     many blocks      many blocks
 *     … = a            a = demoted.reload;  … = a
 *
 * `restoreAllocation` turns the added instructions into edits of the original function. Linear.
 */
import { groupByKey, ints } from '@spillway/arrays';
import {
  InstructionFlag,
  NONE,
  OperandFlag,
  type Block,
  type Instruction,
  type MachineFunction,
  type Target,
  type Value,
} from '@spillway/ir';
import { masksOf } from '@spillway/ir/internal';
import { findFarReachingValues, type ControlFlow } from '@spillway/liveness';
import { SIZE_WEIGHT } from '@spillway/spill-model';
import { Insertions } from './insertions.js';

/** Pairs of an edge and a value live on it that any function may have. */
const FREE_LIVE_EDGES = 1 << 19;
const LIVE_EDGES_PER_INSTRUCTION = 4;
/** A use this few instructions after another reference finds the value still in its register. */
const REUSE_DISTANCE = 8;

/** Opaque to users. */
export interface Demotion {
  readonly original: MachineFunction;
  /** Has the same values, blocks, edges and phis, and more instructions. */
  readonly fn: MachineFunction;
  /** For each of its instructions, the original one, or `NONE`. */
  readonly origin: Int32Array;
  readonly variableCount: number;
  /** Of the stores and reloads, by frequency. */
  readonly cost: number;
}

/** The average edge may always carry as many values as a bank can hold. */
export function liveEdgeLimit(fn: MachineFunction, target: Target): number {
  return (
    FREE_LIVE_EDGES + LIVE_EDGES_PER_INSTRUCTION * fn.instructionCount + masksOf(target).capacity * fn.edgeTarget.length
  );
}

function planInsertions(fn: MachineFunction, flow: ControlFlow, demoted: Uint8Array): Insertions {
  const insertions = new Insertions(fn);
  const inputsFrom = groupByKey(fn.phiInputBlock, fn.blockCount);
  const heldIn = ints(fn.valueCount).fill(NONE);
  const heldAt = ints(fn.valueCount);
  function hold(value: Value, block: Block, at: Instruction): void {
    heldIn[value] = block;
    heldAt[value] = at;
  }
  function use(value: Value, block: Block, at: Instruction): void {
    if (value === NONE || !demoted[value]) return;
    if (heldIn[value] !== block || at - heldAt[value] > REUSE_DISTANCE) insertions.reload(value);
    hold(value, block, at);
  }
  function define(value: Value, block: Block, at: Instruction): void {
    if (value === NONE || !demoted[value]) return;
    insertions.store(value);
    hold(value, block, at);
  }
  function leave(block: Block, at: Instruction): void {
    for (let input = inputsFrom.start[block]; input < inputsFrom.start[block + 1]; input++) {
      use(fn.phiInputValue[inputsFrom.members[input]], block, at);
    }
  }

  for (let block = 0; block < fn.blockCount; block++) {
    const start = fn.instructionStart[block];
    const end = fn.instructionStart[block + 1];
    if (flow.tree.position[block] === NONE) {
      for (let at = start; at < end; at++) insertions.keep(at);
      insertions.endBlock(block);
      continue;
    }
    const terminated = start < end && (fn.instructionFlags[end - 1] & InstructionFlag.Terminator) !== 0;
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) define(fn.phiValue[phi], block, start);
    for (let at = start; at < end; at++) {
      if (terminated && at === end - 1) leave(block, at);
      for (let operand = fn.operandStart[at]; operand < fn.operandStart[at + 1]; operand++) {
        if (!(fn.operandFlags[operand] & OperandFlag.Def)) use(fn.operandValue[operand], block, at);
      }
      insertions.keep(at);
      for (let operand = fn.operandStart[at]; operand < fn.operandStart[at + 1]; operand++) {
        if (fn.operandFlags[operand] & OperandFlag.Def) define(fn.operandValue[operand], block, at);
      }
    }
    if (!terminated) leave(block, end);
    insertions.endBlock(block);
  }
  return insertions;
}

function costOf(fn: MachineFunction, origin: Int32Array, { costs }: Target, flow: ControlFlow): number {
  let cost = 0;
  for (let block = 0; block < fn.blockCount; block++) {
    for (let at = fn.instructionStart[block]; at < fn.instructionStart[block + 1]; at++) {
      if (origin[at] !== NONE) continue;
      const price = fn.operandFlags[fn.operandStart[at]] & OperandFlag.Def ? costs.load : costs.store;
      cost += price * (flow.frequency[block] + SIZE_WEIGHT);
    }
  }
  return cost;
}

/** Undefined if the live sets of `original`, a valid function, are within the limit as they are. */
export function demoteValues(
  original: MachineFunction,
  target: Target,
  flow: ControlFlow,
  limit: number = liveEdgeLimit(original, target),
): Demotion | undefined {
  // After a second return a slot must hold what it held at the first, so a variable's versions cannot share one.
  const demoted = original.returnsTwice ? undefined : findFarReachingValues(original, flow, limit);
  if (!demoted) return undefined;
  const { fn, origin } = planInsertions(original, flow, demoted).apply(target);
  const variableCount = demoted.reduce((count, mark) => count + mark, 0);
  return { original, fn, origin, variableCount, cost: costOf(fn, origin, target, flow) };
}
