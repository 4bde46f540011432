import { edgeSite, type MachineFunction } from '@spillway/ir';
import { blockLabel, describeInstruction, ownerOf } from '@spillway/ir/internal';

/** An allocation that does not keep its function's meaning or constraints: a fault of the allocator, not of the input. */
export class AllocationError extends Error {
  override readonly name: string = 'AllocationError';
}

export function reject(fn: MachineFunction, place: string, cause: string): never {
  throw new AllocationError(`function ${fn.name}, ${place}: ${cause}`);
}

export function describeSite(fn: MachineFunction, site: number): string {
  if (site < fn.instructionCount) return `before ${describeInstruction(fn, site)}`;
  const edge = site - edgeSite(fn, 0);
  if (edge < 0) return `at the end of block ${blockLabel(fn, site - fn.instructionCount)}`;
  const source = ownerOf(fn.edgeStart, edge);
  return `on the edge from block ${blockLabel(fn, source)} to ${blockLabel(fn, fn.edgeTarget[edge])}`;
}
