import {
  InstructionFlag,
  NONE,
  type Bank,
  type Block,
  type Edge,
  type MachineFunction,
  type Target,
  type Value,
} from '@spillway/ir';
import { copyOfInts, countBits, floats, ints } from '@spillway/ir/internal';
import type { ControlFlow } from '@spillway/liveness';
import { GapEnd, isCritical, type LiveRanges } from '@spillway/liveness/internal';
import { findFrameRegion, wholeFunction } from './frame-region.js';
import { findRecipes, recipeCost, type Recipe } from './recipes.js';
import { findWebs } from './webs.js';
import { knob } from '@spillway/ir/internal';

/** An inserted instruction takes space even where it never runs: it counts as this many more executions. */
const SIZE_WEIGHT = knob('SIZE', 0.01);
/** Code on a critical edge may need a jump too, which all the code there shares. */
const CRITICAL_EDGE_FACTOR = knob('CRIT', 1.15);

export interface ModelOptions {
  readonly rematerialize: boolean;
  readonly shrinkWrap: boolean;
  readonly priceCalleeSaved: boolean;
}

/** A function as the spillers see it: its gaps, the room for them, and the price of doing without. */
export interface SpillModel {
  readonly fn: MachineFunction;
  readonly target: Target;
  readonly flow: ControlFlow;
  readonly ranges: LiveRanges;
  readonly recipes: readonly (Recipe | undefined)[];
  readonly web: Int32Array;
  /** Registers wanted at each point if every gap is kept. */
  readonly pressure: Int32Array;
  /** The most values of one bank that are live at once. */
  readonly maxlive: number;
  /** For each bank, the callee-saved registers that cost `savePrice` to bring into use. */
  readonly unsaved: Int32Array;
  readonly savePrice: number;
  readonly frameless: Uint8Array;
  /** What one unit of cost counts for in each block and on each edge. */
  readonly blockWeight: Float64Array;
  readonly edgeWeight: Float64Array;
}

function fullPressure({ demand, gapCount, gapFrom, gapTo }: LiveRanges): Int32Array {
  const pressure = copyOfInts(demand.occupied);
  const change = ints(pressure.length + 1);
  for (let gap = 0; gap < gapCount; gap++) {
    change[gapFrom[gap]]++;
    change[gapTo[gap]]--;
  }
  for (let point = 0, live = 0; point < pressure.length; point++) pressure[point] += live += change[point];
  return pressure;
}

/** Counts each value from its definition's point to its last use's. A dead definition is not live. */
function maxliveOf(ranges: LiveRanges): number {
  const { gapStart, gapFrom, gapTo, gapEnd, demand } = ranges;
  const change = ints(demand.occupied.length + 1);
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    const last = gapStart[segment + 1] - 1;
    if (last < gapStart[segment]) continue;
    const entering = segment < ranges.entrySegmentEnd[ranges.segmentBlock[segment]];
    change[gapFrom[gapStart[segment]] - (entering ? 0 : 1)]++;
    change[
      gapEnd[last] === GapEnd.Exit ? gapTo[last] : (gapEnd[last] === GapEnd.Use ? gapTo[last] : gapFrom[last]) + 1
    ]--;
  }
  let maxlive = 0;
  for (let point = 0, live = 0; point < change.length; point++) maxlive = Math.max(maxlive, (live += change[point]));
  return maxlive;
}

/** `fn` is in SSA form, and `variable` is what its construction returned. */
export function buildSpillModel(
  fn: MachineFunction,
  target: Target,
  flow: ControlFlow,
  ranges: LiveRanges,
  variable: Int32Array,
  options: ModelOptions,
): SpillModel {
  const { demand } = ranges;
  const { calleeSaved } = target.conventions[fn.convention];
  const pressure = fullPressure(ranges);
  const recipes = findRecipes(fn, ranges, options.rematerialize ? undefined : 0);
  const region = options.shrinkWrap ? findFrameRegion(fn, flow, demand, pressure, calleeSaved) : wholeFunction(fn);
  const unsaved = ints(target.banks.length);
  for (let bank = 0; options.priceCalleeSaved && bank < unsaved.length; bank++) {
    unsaved[bank] = countBits(calleeSaved[bank] & demand.usable[bank] & ~demand.touched[bank]);
  }
  const blockWeight = floats(fn.blockCount);
  for (let block: Block = 0; block < fn.blockCount; block++) blockWeight[block] = flow.frequency[block] + SIZE_WEIGHT;
  const edgeWeight = floats(fn.edgeTarget.length);
  for (let edge: Edge = 0; edge < edgeWeight.length; edge++) {
    const weight = flow.edgeFrequency[edge] + SIZE_WEIGHT;
    edgeWeight[edge] = isCritical(fn, flow.tree, edge) ? weight * CRITICAL_EDGE_FACTOR + SIZE_WEIGHT : weight;
  }
  return {
    fn,
    target,
    flow,
    ranges,
    recipes,
    web: findWebs(fn, target, flow, ranges, recipes, variable),
    pressure,
    maxlive: maxliveOf(ranges),
    unsaved,
    savePrice: (target.costs.load + target.costs.store) * (region.frequency + SIZE_WEIGHT) * knob('SAVE', 1),
    frameless: region.frameless,
    blockWeight,
    edgeWeight,
  };
}

export function bankOf({ fn, target }: SpillModel, value: Value): Bank {
  return target.classes[fn.valueClass[value]].bank;
}

/** The price of bringing the value back into a register, once. */
export function reloadPrice({ fn, target, recipes }: SpillModel, value: Value): number {
  const recipe = recipes[value];
  return recipe ? recipeCost(fn, target, recipe) : target.costs.load;
}

/** The price, for one execution, of dropping a gap that ends in a use. A memory operand saves the instruction. */
export function usePrice(model: SpillModel, value: Value, end: GapEnd): number {
  const price = reloadPrice(model, value);
  const recipe = model.recipes[value];
  const folds =
    end === GapEnd.MemoryUse &&
    (!recipe || model.fn.instructionFlags[recipe[recipe.length - 1]] & InstructionFlag.ConstantLoad);
  return folds ? Math.max(price - model.target.costs.move, price / 2) : price;
}

/** Nothing can follow a terminator in its block, so what it defines leaves the block in its register, unsaved. */
export function isDefinedByTerminator({ fn, ranges }: SpillModel, segment: number): boolean {
  const value = ranges.segmentValue[segment];
  const instruction = ranges.definingInstruction[value];
  return (
    ranges.definingSegment[value] === segment &&
    instruction !== NONE &&
    (fn.instructionFlags[instruction] & InstructionFlag.Terminator) !== 0
  );
}

/** The most registers that any point of the bank wants. */
export function peakPressure({ ranges: { demand }, pressure }: SpillModel, bank: Bank): number {
  const base = demand.bankBase[bank];
  let peak = 0;
  for (let point = base; base !== NONE && point < base + demand.pointCount; point++)
    peak = Math.max(peak, pressure[point]);
  return peak;
}

/** A choice of gaps to keep and of segments to save, as in `Residency`. */
export interface Placement {
  readonly kept: Uint8Array;
  readonly saved: Uint8Array;
}
