/**
 * Folds away the copies that only carry a value to a phi. A compiler that has left SSA form puts them before the branch,
 * where the source is often still to be read, so that the two could not share a register:
 *
 *     m = copy a;  if a < b goto join        becomes        if a < b goto join
 *     m = copy b                                            (nothing)
 *     join:  … = m                                          join:  m = phi a, b
 *
 * A copy stays if its source is live into the phi's block, for then a move is needed in any case, and in its own block it
 * needs no jump. Linear, but for the live sets of the sources.
 */
import { bytes, copyOfInts, firstAtLeast, ints } from '@spillway/arrays';
import {
  InstructionFlag,
  NONE,
  OperandFlag,
  type Block,
  type MachineFunction,
  type Target,
  type Value,
} from '@spillway/ir';
import { withColumns } from '@spillway/ir/internal';
import { computeLiveSets, type ControlFlow, type LiveSets } from '@spillway/liveness';
import type { SsaForm } from './construct.js';
import { sourceOperand } from './forward-copies.js';

function countUses({ valueCount, operandValue, operandFlags }: MachineFunction): Int32Array {
  const uses = ints(valueCount);
  for (let operand = 0; operand < operandValue.length; operand++) {
    if (operandValue[operand] !== NONE && !(operandFlags[operand] & OperandFlag.Def)) uses[operandValue[operand]]++;
  }
  return uses;
}

/** For each result of a copy that no instruction reads, that copy; otherwise `NONE`. */
function findCandidates(
  fn: MachineFunction,
  target: Target,
  flow: ControlFlow,
): { copyOf: Int32Array; sourceOf: Int32Array } {
  const uses = countUses(fn);
  const copyOf = ints(fn.valueCount).fill(NONE);
  const sourceOf = ints(fn.valueCount);
  for (const block of flow.tree.preorder) {
    let canSplit = true;
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++)
      canSplit &&= !fn.edgeUnsplittable[edge];
    for (let copy = fn.instructionStart[block]; canSplit && copy < fn.instructionStart[block + 1]; copy++) {
      if (!(fn.instructionFlags[copy] & InstructionFlag.Copy)) continue;
      const use = sourceOperand(fn, copy);
      const source = fn.operandValue[use];
      const result = fn.operandValue[2 * fn.operandStart[copy] + 1 - use];
      if (source === NONE || uses[result] > 0) continue;
      const from = target.classes[fn.valueClass[source]];
      const to = target.classes[fn.valueClass[result]];
      if (from.size !== to.size || from.alignment !== to.alignment) continue;
      copyOf[result] = copy;
      sourceOf[result] = source;
    }
  }
  return { copyOf, sourceOf };
}

function isLiveInto({ liveIn: { start, values } }: LiveSets, block: Block, value: Value): boolean {
  const at = firstAtLeast(values, start[block], start[block + 1], value);
  return at < start[block + 1] && values[at] === value;
}

/** Takes and returns what `constructSsa` gives. A folded copy stays in place with `NONE` for both operands. */
export function forwardPhiCopies(ssa: SsaForm, target: Target, flow: ControlFlow): SsaForm {
  const { fn, variable } = ssa;
  if (fn.phiValue.length === 0 || fn.returnsTwice) return ssa;
  const { copyOf, sourceOf } = findCandidates(fn, target, flow);
  const wanted = bytes(fn.valueCount);
  for (let input = 0; input < fn.phiInputValue.length; input++) {
    const value = fn.phiInputValue[input];
    const block = fn.phiInputBlock[input];
    const copy = copyOf[value];
    if (copy >= fn.instructionStart[block] && copy < fn.instructionStart[block + 1]) wanted[sourceOf[value]] = 1;
    else copyOf[value] = NONE;
  }
  if (!wanted.includes(1)) return ssa;
  const live = computeLiveSets(fn, flow, wanted);
  for (let block = 0; block < fn.blockCount; block++) {
    for (let input = fn.phiInputStart[fn.phiStart[block]]; input < fn.phiInputStart[fn.phiStart[block + 1]]; input++) {
      const value = fn.phiInputValue[input];
      if (copyOf[value] !== NONE && isLiveInto(live, block, sourceOf[value])) copyOf[value] = NONE;
    }
  }
  const operandValue = copyOfInts(fn.operandValue);
  const phiInputValue = copyOfInts(fn.phiInputValue);
  for (let input = 0; input < phiInputValue.length; input++) {
    const copy = copyOf[phiInputValue[input]];
    if (copy === NONE) continue;
    phiInputValue[input] = sourceOf[phiInputValue[input]];
    operandValue[fn.operandStart[copy]] = operandValue[fn.operandStart[copy] + 1] = NONE;
  }
  return { fn: withColumns(fn, { operandValue, phiInputValue }), variable };
}
