import { OperandFlag, type Block, type MachineFunction, type Value } from '@spillway/ir';
import type { ControlFlow } from './control-flow.js';
import type { LiveSets } from './live-sets.js';

function placeIn({ liveIn }: LiveSets, block: Block, value: Value): number {
  let low = liveIn.start[block];
  let high = liveIn.start[block + 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (liveIn.values[middle] === value) return middle;
    if (liveIn.values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/**
 * For each entry of `liveIn.values`, the fewest instructions from the start of its block to a use of the value.
 * A phi uses its input at the end of the block that it comes from. Leaving a loop adds `loopExitDistance`, which makes
 * uses inside a loop nearer than those after it. Sweeps backwards until nothing changes: about once for each loop level.
 */
export function nextUseDistances(
  fn: MachineFunction,
  flow: ControlFlow,
  live: LiveSets,
  loopExitDistance = 0,
): Float64Array {
  const { liveIn } = live;
  const { preorder } = flow.tree;
  const distance = new Float64Array(liveIn.values.length).fill(Infinity);
  const length = (block: Block): number => fn.instructionStart[block + 1] - fn.instructionStart[block];
  function lower(block: Block, value: Value, candidate: number): boolean {
    const place = placeIn(live, block, value);
    if (place === -1 || candidate >= distance[place]) return false;
    distance[place] = candidate;
    return true;
  }

  for (const block of preorder) {
    for (let offset = 0; offset < length(block); offset++) {
      const instruction = fn.instructionStart[block] + offset;
      for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
        if (!(fn.operandFlags[operand] & OperandFlag.Def)) lower(block, fn.operandValue[operand], offset);
      }
    }
  }
  fn.phiInputBlock.forEach((block, input) => lower(block, fn.phiInputValue[input], length(block)));

  const backwards = preorder.toReversed();
  for (let changed = true; changed;) {
    changed = false;
    for (const block of backwards) {
      for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
        const next = fn.edgeTarget[edge];
        const way = length(block) + Math.max(flow.loops.depth[block] - flow.loops.depth[next], 0) * loopExitDistance;
        for (let at = liveIn.start[next]; at < liveIn.start[next + 1]; at++) {
          if (lower(block, liveIn.values[at], way + distance[at])) changed = true;
        }
      }
    }
  }
  return distance;
}
