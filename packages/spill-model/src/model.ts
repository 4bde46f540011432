import { floats, ints } from '@spillway/arrays';
import {
  encodingOf,
  InstructionFlag,
  NONE,
  type Block,
  type Edge,
  type MachineFunction,
  type Objective,
  type Target,
} from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import {
  analyzeControlFlow,
  checkAnalyses,
  computeLiveSets,
  type ControlFlow,
  type LiveSets,
} from '@spillway/liveness';
import { buildLiveRanges } from './build-ranges.js';
import { findFrameRegion, wholeFunction } from './frame-region.js';
import type { Segment } from './ids.js';
import type { LiveRanges } from './live-ranges.js';
import { flowForSize, targetForSize } from './objective.js';
import { maxliveOf, pressureOfGaps } from './pressure.js';
import { findRecipes, type Recipe } from './recipes.js';
import { countTightPoints, findRoom, findWideRoom, type WideRoom } from './room.js';
import { findWebs } from './webs.js';

/** An inserted instruction takes space even where it never runs: it counts as this many more executions. */
export const SIZE_WEIGHT = 0.02;
/** Code on a critical edge may need a jump too, which all the code there shares. */
const CRITICAL_EDGE_FACTOR = 1.15;
/** The share of that jump's bytes that one store or reload is charged. */
const JUMP_SHARE = 0.6;

export interface ModelOptions {
  /** Analyses of the function, if you have them already. */
  readonly flow?: ControlFlow;
  readonly live?: LiveSets;
  /** By default the function's own. */
  readonly objective?: Objective;
  /** Each is on unless false. */
  readonly rematerialize?: boolean;
  readonly shrinkWrap?: boolean;
  readonly priceCalleeSaved?: boolean;
}

/** A function as the spillers see it: its gaps, the room for them, and the price of doing without. Opaque to users. */
export interface SpillModel {
  readonly fn: MachineFunction;
  readonly objective: Objective;
  /** For size, its costs are bytes and the frequencies are nearly flat. */
  readonly target: Target;
  readonly flow: ControlFlow;
  readonly ranges: LiveRanges;
  readonly recipes: readonly (Recipe | undefined)[];
  readonly web: Int32Array;
  /** Units wanted at each point if every gap is kept. */
  readonly pressure: Int32Array;
  /** Units left for gaps at each point. */
  readonly room: Int32Array;
  readonly wideRoom: readonly WideRoom[];
  /** For each point, how many before it are tight. */
  readonly tightBefore: Int32Array;
  /** The most values of one bank that are live at once. */
  readonly maxlive: number;
  /** For each bank, the callee-saved registers that cost `savePrice` to bring into use. */
  readonly unpaid: Int32Array;
  readonly savePrice: number;
  readonly frameless: Uint8Array;
  /** What a price of 1 counts for in each block and on each edge. */
  readonly blockWeight: Float64Array;
  readonly edgeWeight: Float64Array;
}

/** Takes what `constructSsa` returns, or `{ fn }` for a valid function that is in SSA form. */
export function buildSpillModel(
  { fn, variable }: { fn: MachineFunction; variable?: Int32Array },
  machine: Target,
  options: ModelOptions = {},
): SpillModel {
  const { objective = fn.objective ?? 'speed', flow: measured = analyzeControlFlow(fn) } = options;
  const forSize = objective === 'size';
  const flow = forSize ? flowForSize(measured) : measured;
  const target = forSize ? targetForSize(fn, machine) : machine;
  const { sizes } = encodingOf(fn, target);
  const { rematerialize = true, shrinkWrap = true, priceCalleeSaved = true } = options;
  if (options.live) checkAnalyses(fn, flow, options.live);
  const ranges = buildLiveRanges(fn, target, flow, options.live ?? computeLiveSets(fn, flow));
  const { demand, borders } = ranges;
  const pressure = pressureOfGaps(ranges);
  const wideRoom = findWideRoom(ranges);
  const recipes = findRecipes(fn, target, ranges, rematerialize ? undefined : 0);
  const region = shrinkWrap && !forSize ? findFrameRegion(fn, flow, ranges, pressure, wideRoom) : wholeFunction(fn);
  const unpaid = ints(target.banks.length);
  for (let bank = 0; priceCalleeSaved && bank < unpaid.length; bank++) {
    unpaid[bank] = countBits(demand.calleeSaved[bank] & demand.usable[bank] & ~demand.touched[bank]);
  }
  const blockWeight = floats(fn.blockCount);
  // Within a loop the term grows with the loop, or the least gain in time would justify any number of copies of an edit.
  const leastWeight = (block: Block): number => {
    const header = flow.loops.innermost[block];
    return SIZE_WEIGHT * (1 + (forSize || header === NONE ? 0 : flow.frequency[header]));
  };
  for (let block: Block = 0; block < fn.blockCount; block++)
    blockWeight[block] = flow.frequency[block] + leastWeight(block);
  const criticalFactor = forSize ? 1 + (JUMP_SHARE * sizes.jump) / target.costs.load : CRITICAL_EDGE_FACTOR;
  const edgeWeight = floats(fn.edgeTarget.length);
  for (let edge: Edge = 0; edge < edgeWeight.length; edge++) {
    const least = Math.min(leastWeight(flow.tree.search.edgeSource[edge]), leastWeight(fn.edgeTarget[edge]));
    const weight = flow.edgeFrequency[edge] + least;
    // What an edge without a place needs is done before the branch, whichever way that goes.
    if (borders.noPlace[edge]) edgeWeight[edge] = blockWeight[flow.tree.search.edgeSource[edge]] + SIZE_WEIGHT;
    else edgeWeight[edge] = borders.critical[edge] ? weight * criticalFactor + least : weight;
  }
  return {
    fn,
    objective,
    target,
    flow,
    ranges,
    recipes,
    web: findWebs(fn, target, flow, ranges, recipes, variable),
    pressure,
    room: findRoom(flow, ranges),
    wideRoom,
    tightBefore: countTightPoints(ranges, pressure, unpaid, wideRoom),
    maxlive: maxliveOf(ranges),
    unpaid,
    savePrice: forSize ? sizes.save : (target.costs.load + target.costs.store) * (region.frequency + SIZE_WEIGHT),
    frameless: region.frameless,
    blockWeight,
    edgeWeight,
  };
}

/** Nothing can follow a terminator in its block, so what it defines leaves the block in its register, not yet stored. */
export function isDefinedByTerminator({ fn, ranges }: SpillModel, segment: Segment): boolean {
  const value = ranges.segmentValue[segment];
  const instruction = ranges.definingInstruction[value];
  return (
    ranges.definingSegment[value] === segment &&
    instruction !== NONE &&
    (fn.instructionFlags[instruction] & InstructionFlag.Terminator) !== 0
  );
}
