import { incomingCount } from '@spillway/dominance';
import { edgeSite, endSite, InstructionFlag, NONE, type Edge, type MachineFunction } from '@spillway/ir';
import type { ControlFlow } from '@spillway/liveness';
import { startSite } from './edit-log.js';

/** Where an edge's code goes: into one of its blocks if no other path runs it there, and else on the edge itself. */
export function siteOfEdge(fn: MachineFunction, { tree }: ControlFlow, edge: Edge): number {
  const block = tree.search.edgeSource[edge];
  const last = fn.instructionStart[block + 1] - 1;
  if (incomingCount(tree, fn.edgeTarget[edge]) === 1) return startSite(fn, fn.edgeTarget[edge]);
  if (fn.edgeStart[block + 1] - fn.edgeStart[block] > 1) return edgeSite(fn, edge);
  if (last < fn.instructionStart[block] || !(fn.instructionFlags[last] & InstructionFlag.Terminator))
    return endSite(fn, block);
  const onlyJumps = fn.operandStart[last] === fn.operandStart[last + 1] && fn.instructionClobbers[last] === NONE;
  return onlyJumps ? last : edgeSite(fn, edge);
}

/** The place in a block with the same flags live as at an edge's `site`. A terminator that follows may read them too. */
export function flagsSiteOfEdge(fn: MachineFunction, edge: Edge, site: number): number {
  return site < fn.instructionCount ? site : startSite(fn, fn.edgeTarget[edge]);
}
