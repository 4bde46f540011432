/**
 * Finds the blocks that can run before any frame exists, or after it is gone: the early exits. If they touch no slot
 * and no callee-saved register, the client can put the prologue on the other paths alone (shrink-wrapping).
 * The frame's region is the dominator subtree that holds every call, frame access and point of high pressure.
 */
import { bytes } from '@spillway/arrays';
import { dominates } from '@spillway/dominance';
import { InstructionFlag, NONE, type Block, type MachineFunction } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import type { Demand } from './demand.js';
import type { LiveRanges } from './live-ranges.js';
import type { WideRoom } from './room.js';

/** Rarer than this, skipping the prologue does not repay the moves at the region's border. */
const MIN_SKIPPED_SHARE = 0.05;

export interface FrameRegion {
  readonly frameless: Uint8Array;
  /** How often the prologue runs. */
  readonly frequency: number;
}

function needsFrame(
  fn: MachineFunction,
  demand: Demand,
  pressure: Int32Array,
  wideRoom: readonly WideRoom[],
  block: Block,
): boolean {
  for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
    if (fn.instructionFlags[instruction] & InstructionFlag.NeedsFrame) return true;
  }
  for (let bank = 0; bank < demand.usable.length; bank++) {
    const base = demand.bankBase[bank];
    if (base === NONE) continue;
    const scratch = countBits(demand.usable[bank] & ~demand.calleeSaved[bank]);
    const end = base + demand.endPoint[block];
    for (let point = base + demand.firstPoint[block]; point < end; point++) if (pressure[point] > scratch) return true;
    if (wideRoom.some(({ exceeded }) => exceeded.subarray(base + demand.firstPoint[block], end).includes(1)))
      return true;
  }
  return false;
}

export function wholeFunction(fn: MachineFunction): FrameRegion {
  return { frameless: bytes(fn.blockCount), frequency: 1 };
}

export function findFrameRegion(
  fn: MachineFunction,
  flow: ControlFlow,
  { demand, borders }: LiveRanges,
  pressure: Int32Array,
  wideRoom: readonly WideRoom[],
): FrameRegion {
  const needs = (block: Block): boolean =>
    needsFrame(fn, demand, pressure, wideRoom, block) || borders.noPlaceInto[block] === 1;
  return frameRegionAround(fn, flow, needs, borders.noPlaceInto);
}

/** The region does not begin at a block that `barred` marks. */
export function frameRegionAround(
  fn: MachineFunction,
  flow: ControlFlow,
  needs: (block: Block) => boolean,
  barred?: Uint8Array,
): FrameRegion {
  const { tree, loops } = flow;
  let head: Block = NONE;
  for (const block of tree.preorder) {
    if (head !== NONE && dominates(tree, head, block)) continue;
    if (!needs(block)) continue;
    if (head === NONE) head = block;
    while (head !== 0 && (loops.depth[head] > 0 || !dominates(tree, head, block) || barred?.[head]))
      head = tree.parent[head];
    if (head === 0) break;
  }
  if (head <= 0 || flow.frequency[head] > 1 - MIN_SKIPPED_SHARE) return wholeFunction(fn);
  const frameless = bytes(fn.blockCount);
  for (const block of tree.preorder) frameless[block] = dominates(tree, head, block) ? 0 : 1;
  return { frameless, frequency: flow.frequency[head] };
}
