import { NONE, type Allocation, type MachineFunction, type Target } from '@spillway/ir';
import { ownerOf } from '@spillway/ir/internal';
import { checkDataFlow } from './data-flow.js';
import { checkFlags } from './flags.js';
import { checkEdits, checkShape } from './legal-edits.js';
import { checkOperands } from './legal-operands.js';
import { checkStackMaps } from './stack-maps.js';
import { Timeline } from './timeline.js';

/**
 * Proves that the allocated code meets every constraint and gives each use its value on every path, or throws an
 * `AllocationError`. The function must be valid; it need not be in SSA form.
 */
export function checkAllocation(fn: MachineFunction, target: Target, allocation: Allocation): void {
  const subject = { fn, target, allocation };
  checkShape(subject);
  checkOperands(subject);
  checkEdits(subject);
  const timeline = new Timeline(subject);
  checkFlags(subject, timeline);
  const maps = checkStackMaps(
    subject,
    (instruction) => timeline.graph.place[ownerOf(fn.instructionStart, instruction)] !== NONE,
  );
  checkDataFlow(subject, timeline, maps);
}
