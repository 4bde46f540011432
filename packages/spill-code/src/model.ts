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
import { countBits, floats, ints } from '@spillway/ir/internal';
import { analyzeControlFlow, computeLiveSets, type ControlFlow, type LiveSets } from '@spillway/liveness';
import {
  buildLiveRanges,
  findWebs,
  GapEnd,
  hasNoPlace,
  isCritical,
  maxliveOf,
  pressureOfGaps,
  SIZE_WEIGHT,
  type LiveRanges,
} from '@spillway/liveness/internal';
import { findFrameRegion, wholeFunction } from './frame-region.js';
import { findRecipes, recipeCost, type Recipe } from './recipes.js';

/** Code on a critical edge may need a jump too, which all the code there shares. */
const CRITICAL_EDGE_FACTOR = 1.15;

export interface ModelOptions {
  /** Analyses of the function, if you have them already. */
  readonly flow?: ControlFlow;
  readonly live?: LiveSets;
  /** Each is on unless false. */
  readonly rematerialize?: boolean;
  readonly shrinkWrap?: boolean;
  readonly priceCalleeSaved?: boolean;
}

/** A function as the spillers see it: its gaps, the room for them, and the price of doing without. Opaque to users. */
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

/** Takes what `constructSsa` returns, or `{ fn }` for a valid function that is in SSA form. */
export function buildSpillModel(
  { fn, variable }: { fn: MachineFunction; variable?: Int32Array },
  target: Target,
  options: ModelOptions = {},
): SpillModel {
  const { flow = analyzeControlFlow(fn), rematerialize = true, shrinkWrap = true, priceCalleeSaved = true } = options;
  const ranges = buildLiveRanges(fn, target, flow, options.live ?? computeLiveSets(fn, flow));
  const { demand } = ranges;
  const { calleeSaved } = target.conventions[fn.convention];
  const pressure = pressureOfGaps(ranges);
  const recipes = findRecipes(fn, target, ranges, rematerialize ? undefined : 0);
  const region = shrinkWrap ? findFrameRegion(fn, flow, demand, pressure, calleeSaved) : wholeFunction(fn);
  const unsaved = ints(target.banks.length);
  for (let bank = 0; priceCalleeSaved && bank < unsaved.length; bank++) {
    unsaved[bank] = countBits(calleeSaved[bank] & demand.usable[bank] & ~demand.touched[bank]);
  }
  const blockWeight = floats(fn.blockCount);
  for (let block: Block = 0; block < fn.blockCount; block++) blockWeight[block] = flow.frequency[block] + SIZE_WEIGHT;
  const edgeWeight = floats(fn.edgeTarget.length);
  for (let edge: Edge = 0; edge < edgeWeight.length; edge++) {
    const weight = flow.edgeFrequency[edge] + SIZE_WEIGHT;
    // What an edge without a place needs is done before the branch, whichever way that goes.
    if (hasNoPlace(fn, flow, edge)) edgeWeight[edge] = blockWeight[flow.tree.search.edgeSource[edge]] + SIZE_WEIGHT;
    else edgeWeight[edge] = isCritical(fn, flow.tree, edge) ? weight * CRITICAL_EDGE_FACTOR + SIZE_WEIGHT : weight;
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
    savePrice: (target.costs.load + target.costs.store) * (region.frequency + SIZE_WEIGHT),
    frameless: region.frameless,
    blockWeight,
    edgeWeight,
  };
}

export function bankOf({ ranges }: SpillModel, value: Value): Bank {
  return ranges.valueBank[value];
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

/** A choice of gaps to keep and of segments to save, as in `Residency`. Opaque to users. */
export interface Placement {
  readonly kept: Uint8Array;
  readonly saved: Uint8Array;
}
