import { InstructionFlag, NONE, printAllocation, printSir, type MachineFunction } from '@spillway/ir';
import { selectOperands } from '@spillway/ir/internal';
import { valuesOf } from '@spillway/liveness';
import { contentsOf, Saved } from '@spillway/spill-model';
import type { Releases } from '@spillway/spill-model/internal';
import { progressOf } from './progress.js';
import { need, valueName, type AllocationState } from './state.js';

function blockName(fn: MachineFunction, block: number): string {
  return fn.blockNames[block] ?? `block ${block}`;
}

/** The SSA form with its versions named, and without the copies that were folded away. */
function printableSsa(state: AllocationState): MachineFunction {
  const ssa = need(state, 'ssa');
  const { fn } = ssa;
  const valueNames = Array.from({ length: fn.valueCount }, (_, value) => valueName(state.fn, ssa, value));
  const operands: number[] = [];
  const instructions: number[] = [];
  const operandStart = [0];
  const instructionStart = fn.instructionStart.slice();
  for (let block = 0; block < fn.blockCount; block++) {
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      const own = fn.operandValue.subarray(fn.operandStart[instruction], fn.operandStart[instruction + 1]);
      if (fn.instructionFlags[instruction] & InstructionFlag.Copy && own.every((value) => value === NONE)) continue;
      instructions.push(instruction);
      own.forEach((_, offset) => operands.push(fn.operandStart[instruction] + offset));
      operandStart.push(operands.length);
    }
    instructionStart[block + 1] = instructions.length;
  }
  const pick = (column: ArrayLike<number>, rows: number[]): number[] => rows.map((row) => column[row]);
  return {
    ...fn,
    valueNames,
    instructionStart,
    instructionCount: instructions.length,
    opcode: Int32Array.from(pick(fn.opcode, instructions)),
    instructionFlags: Int32Array.from(pick(fn.instructionFlags, instructions)),
    instructionClobbers: Int32Array.from(pick(fn.instructionClobbers, instructions)),
    instructionForms: fn.instructionForms && Int32Array.from(pick(fn.instructionForms, instructions)),
    operandStart: Int32Array.from(operandStart),
    ...selectOperands(fn, operands),
  };
}

function describeLiveSets(state: AllocationState): string[] {
  const { liveIn, liveOut } = need(state, 'live');
  const names = (values: Int32Array): string =>
    Array.from(values, (value) => ` %${valueName(state.fn, need(state, 'ssa'), value)}`).join('');
  return Array.from(need(state, 'flow').tree.preorder).flatMap((block) => [
    `${blockName(state.fn, block)}:`,
    `  in:${names(valuesOf(liveIn, block))}`,
    `  out:${names(valuesOf(liveOut, block))}`,
  ]);
}

/** Each segment's gaps by their points; once spills are chosen, the dropped ones in parentheses. */
function describeGaps(state: AllocationState): string[] {
  const { ranges, flow, recipes } = need(state, 'model');
  const residency = state.spilled && contentsOf(state.spilled).residency;
  const placement = residency ?? state.placement;
  const lines: string[] = [];
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const block = ranges.segmentBlock[segment];
    const value = ranges.segmentValue[segment];
    if (segment === ranges.firstSegment[block])
      lines.push(`${blockName(state.fn, block)}: frequency ${flow.frequency[block].toPrecision(3)}`);
    let line = `  %${valueName(state.fn, need(state, 'ssa'), value)}`;
    for (let gap = ranges.gapStart[segment]; gap < ranges.gapStart[segment + 1]; gap++) {
      const points = `${ranges.gapFrom[gap]}..${ranges.gapTo[gap]}`;
      line += placement?.kept[gap] === 0 ? ` (${points})` : ` ${points}`;
    }
    if (recipes[value]) line += ' constant';
    if (placement?.saved[segment]) line += placement.saved[segment] & Saved.OnEntry ? ' saved' : ' stored';
    if (residency?.saved[segment]) line += ` in slot ${residency.slotOf[value]}`;
    lines.push(line);
  }
  return lines;
}

/** The direct route's choice: each value that may lose its register, and a block of the greatest heat at which it may. */
function describeReleases({ outline, releasedUpTo }: Releases): string[] {
  const { fn } = outline;
  const hottest = new Map<number, number>();
  for (const block of outline.flow.tree.preorder.toReversed()) hottest.set(outline.heat[block], block);
  return Array.from(releasedUpTo).flatMap((heat, value) => {
    const block = hottest.get(heat);
    return block === undefined
      ? []
      : [`  %${fn.valueNames[value] ?? value} released in blocks no hotter than ${blockName(fn, block)}`];
  });
}

/** The latest stage of a state as text for people. Only the function before and after `ssa` is in a stable format. */
export function describeState(state: AllocationState): string {
  const { fn, target, allocation } = state;
  if (allocation) return printAllocation(fn, target, allocation);
  const releases = progressOf(state)?.releases;
  if (releases) return [`function ${fn.name}, on the direct route`, ...describeReleases(releases), ''].join('\n');
  if (!state.live) return printSir([state.ssa ? printableSsa(state) : fn], target);
  return [`function ${fn.name}`, ...(state.model ? describeGaps(state) : describeLiveSets(state)), ''].join('\n');
}
