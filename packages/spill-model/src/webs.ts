/**
 * A web is a set of values that are never live together and that flow into each other through phis and ties. They
 * share one slot, so a phi in memory costs nothing and a tied instruction can update the slot in place.
 *
 * All such values are joined first. In SSA form two values overlap only if one is live where the other is defined, so
 * one walk in dominance order finds every overlap, and the later value leaves for a web of its own. Linear.
 */
import { DisjointSets, ints } from '@spillway/arrays';
import { NONE, OperandFlag, type MachineFunction, type Target, type Value } from '@spillway/ir';
import type { ControlFlow } from '@spillway/liveness';
import type { LiveRanges } from './live-ranges.js';

/**
 * Numbers the webs below `2 * fn.valueCount`. A value with a recipe stays alone, since it has no slot. `variable`, from
 * SSA construction, keeps apart ties between different variables of the input.
 */
export function findWebs(
  fn: MachineFunction,
  target: Target,
  flow: ControlFlow,
  ranges: LiveRanges,
  recipes: readonly unknown[],
  variable: Int32Array | undefined,
): Int32Array {
  const sets = new DisjointSets(fn.valueCount);
  let joined = false;
  function join(a: Value, b: Value): void {
    const first = target.classes[fn.valueClass[a]];
    const second = target.classes[fn.valueClass[b]];
    if (recipes[a] || recipes[b] || first.size !== second.size || first.alignment !== second.alignment) return;
    sets.join(a, b);
    joined = true;
  }
  // After a second return, a slot must still hold what it held at the first, whatever the code in between did.
  if (!fn.returnsTwice) {
    for (let phi = 0; phi < fn.phiValue.length; phi++) {
      for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
        join(fn.phiValue[phi], fn.phiInputValue[input]);
      }
    }
    for (let use = 0; use < fn.operandTie.length; use++) {
      if (fn.operandTie[use] === NONE || fn.operandFlags[use] & OperandFlag.Def || fn.operandValue[use] === NONE)
        continue;
      const result = fn.operandValue[fn.operandTie[use]];
      if (ranges.gapAfter[use] === NONE && variable?.[result] === variable?.[fn.operandValue[use]])
        join(result, fn.operandValue[use]);
    }
  }
  const web = ints(fn.valueCount);
  for (let value = 0; value < fn.valueCount; value++) web[value] = sets.find(value);
  if (joined) separateOverlaps(fn, flow, ranges, web);
  return web;
}

function separateOverlaps(fn: MachineFunction, flow: ControlFlow, ranges: LiveRanges, web: Int32Array): void {
  // The block, plus one, in which some value of the web is live at the current point.
  const liveMark = ints(2 * fn.valueCount);
  function begin(value: Value, mark: number): void {
    if (liveMark[web[value]] === mark) web[value] = fn.valueCount + value;
    liveMark[web[value]] = mark;
  }
  for (const block of flow.tree.preorder) {
    for (let segment = ranges.firstSegment[block]; segment < ranges.entrySegmentEnd[block]; segment++) {
      if (ranges.gapStart[segment] < ranges.gapStart[segment + 1]) begin(ranges.segmentValue[segment], block + 1);
    }
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      const end = fn.operandStart[instruction + 1];
      for (let operand = fn.operandStart[instruction]; operand < end; operand++) {
        const value = fn.operandValue[operand];
        if (value !== NONE && !(fn.operandFlags[operand] & OperandFlag.Def) && ranges.gapAfter[operand] === NONE)
          liveMark[web[value]] = 0;
      }
      for (let operand = fn.operandStart[instruction]; operand < end; operand++) {
        if (fn.operandFlags[operand] & OperandFlag.Def && ranges.gapAfter[operand] !== NONE)
          begin(fn.operandValue[operand], block + 1);
      }
    }
  }
}
