/**
 * Live ranges of an SSA function, cut as finely as spilling can use.
 *
 * A *segment* is one value in one block. Its references cut it into *gaps*, and the spiller keeps each gap in a
 * register or drops it. That loses nothing: a reload can always wait until just before a use or an edge. The points
 * between two gaps are the paper's chads, and `Demand` has counted them already.
 *
 *     a = …        ┐ gap 0, ends at a use
 *     … = a        ┤
 *     call         │ gap 1: dropping it frees a register at the call and costs a reload
 *     … = a        ┤
 *     jump         ┘ gap 2, ends at the exit
 */
import {
  InputError,
  NONE,
  OperandFlag,
  type Block,
  type Instruction,
  type MachineFunction,
  type Target,
  type Value,
} from '@spillway/ir';
import { bytes, ints } from '@spillway/ir/internal';
import { findOpenBundles, type Bundle } from './bundles.js';
import { incomingCount, type ControlFlow } from './control-flow.js';
import { computeDemand, endPoint, UseKind, type Demand } from './demand.js';
import { linkSegments } from './link-segments.js';
import { valuesOf, type LiveSets } from './live-sets.js';

export enum GapEnd {
  /** At a use that needs a register: a dropped gap ends in a reload. */
  Use = 0,
  /** At a use that reads memory if the gap is dropped. The next gap can be kept only if this one is. */
  MemoryUse = 1,
  /** At a place for a reload, which is needed if this gap is dropped and the next one kept. */
  Border = 2,
  Exit = 3,
}

export interface LiveRanges {
  readonly demand: Demand;
  /** A block that exits into one has a `Border` before its branch, the last place for a reload. */
  readonly openBundles: readonly Bundle[];

  readonly segmentCount: number;
  /** A block's segments: its live-in values, its phis up to `entrySegmentEnd`, then its instructions' definitions. */
  readonly firstSegment: Int32Array;
  readonly entrySegmentEnd: Int32Array;
  readonly segmentValue: Int32Array;
  readonly segmentBlock: Int32Array;
  /** A segment's gaps, in order. A dead definition has none. */
  readonly gapStart: Int32Array;

  /**
   * The segments that flow into an entry segment, one for each of its block's incoming edges and in their order,
   * are `sourceSegment[sourceStart[s]]` up to `sourceSegment[sourceStart[s + 1]]`.
   */
  readonly sourceStart: Int32Array;
  readonly sourceSegment: Int32Array;

  readonly gapCount: number;
  /** Points over all banks, from `gapFrom` up to `gapTo`. */
  readonly gapFrom: Int32Array;
  readonly gapTo: Int32Array;
  readonly gapEnd: Uint8Array;
  /** The points after `gapTo` at which the value has a register of the instruction's. */
  readonly gapChads: Uint8Array;

  readonly valueBank: Uint8Array;
  /** The segment of each value's definition, or `NONE`. */
  readonly definingSegment: Int32Array;
  /** `NONE` for a phi. */
  readonly definingInstruction: Int32Array;
  readonly operandSegment: Int32Array;
  /** For a use, the gap that ends at it. */
  readonly gapBefore: Int32Array;
  /** The gap that follows an operand, or `NONE` if the value is dead there. */
  readonly gapAfter: Int32Array;
}

const NO_VALUES = new Int32Array(0);

type Building = { -readonly [Column in keyof LiveRanges]: LiveRanges[Column] };

function emptyRanges(fn: MachineFunction, flow: ControlFlow, { liveIn, liveOut }: LiveSets, demand: Demand): Building {
  const operandCount = fn.operandValue.length;
  const segmentLimit = liveIn.values.length + fn.valueCount;
  const openBundles = findOpenBundles(fn, flow, demand);
  let gapLimit = liveOut.values.length * (openBundles.length > 0 ? 2 : 1);
  for (let operand = 0; operand < operandCount; operand++) {
    if (!(fn.operandFlags[operand] & OperandFlag.Def))
      gapLimit += fn.operandFlags[operand] & OperandFlag.Memory ? 2 : 1;
  }
  let sourceCount = 0;
  for (let block = 0; block < fn.blockCount; block++) {
    const entering = liveIn.start[block + 1] - liveIn.start[block] + fn.phiStart[block + 1] - fn.phiStart[block];
    sourceCount += entering * incomingCount(flow.tree, block);
  }
  return {
    demand,
    openBundles,
    segmentCount: 0,
    firstSegment: ints(fn.blockCount),
    entrySegmentEnd: ints(fn.blockCount),
    segmentValue: ints(segmentLimit),
    segmentBlock: ints(segmentLimit),
    gapStart: ints(segmentLimit + 1),
    sourceStart: ints(segmentLimit + 1),
    sourceSegment: ints(sourceCount),
    gapCount: 0,
    gapFrom: ints(gapLimit),
    gapTo: ints(gapLimit),
    gapEnd: bytes(gapLimit),
    gapChads: bytes(gapLimit),
    valueBank: bytes(fn.valueCount),
    definingSegment: ints(fn.valueCount).fill(NONE),
    definingInstruction: ints(fn.valueCount).fill(NONE),
    operandSegment: ints(operandCount),
    gapBefore: ints(operandCount),
    gapAfter: ints(operandCount).fill(NONE),
  };
}

/** Each block is walked twice: once to find its segments and count their gaps, once to fill the gaps in. */
class RangeBuilder {
  /** Of each value in the current block. */
  private readonly segmentOf: Int32Array;
  private readonly nextGap: Int32Array;
  /** A value's strongest use at the instruction being looked at, and a stamp that tells whether that is current. */
  private readonly strongestUse: Int32Array;
  private readonly stamp: Int32Array;
  /** The strongest use of the same value in the same instruction. */
  private readonly leader: Int32Array;

  constructor(
    private readonly fn: MachineFunction,
    target: Target,
    private readonly flow: ControlFlow,
    private readonly live: LiveSets,
    private readonly ranges: Building,
  ) {
    this.segmentOf = ints(fn.valueCount);
    this.nextGap = ints(fn.valueCount);
    this.strongestUse = ints(fn.valueCount);
    this.stamp = ints(fn.valueCount);
    this.leader = ints(fn.operandValue.length);
    for (let value = 0; value < fn.valueCount; value++)
      ranges.valueBank[value] = target.classes[fn.valueClass[value]].bank;
  }

  addBlock(block: Block, bordered: boolean): void {
    const { fn, ranges, segmentOf, nextGap } = this;
    const { liveIn, liveOut } = this.live;
    const { gapStart, gapFrom, gapTo, segmentValue, valueBank } = ranges;
    const { bankBase } = ranges.demand;
    const first = (ranges.firstSegment[block] = ranges.segmentCount);
    const sources = incomingCount(this.flow.tree, block);
    for (let at = liveIn.start[block]; at < liveIn.start[block + 1]; at++)
      this.addSegment(liveIn.values[at], block, sources);
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      this.define(fn.phiValue[phi], block, sources);
    }
    const entryEnd = (ranges.entrySegmentEnd[block] = ranges.segmentCount);
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      this.countGaps(instruction, block);
    }
    for (let at = liveOut.start[block]; at < liveOut.start[block + 1]; at++)
      gapStart[segmentOf[liveOut.values[at]] + 1]++;

    const branch = fn.instructionStart[block + 1] - 1;
    const passing = bordered ? valuesOf(liveOut, block).filter((value) => this.stamp[value] !== branch + 1) : NO_VALUES;
    for (let at = 0; at < passing.length; at++) gapStart[segmentOf[passing[at]] + 1]++;

    let point = ranges.demand.firstPoint[block];
    for (let segment = first; segment < ranges.segmentCount; segment++) {
      const value = segmentValue[segment];
      const hasGaps = gapStart[segment + 1] > 0;
      gapStart[segment + 1] += nextGap[value] = gapStart[segment];
      if (segment < entryEnd && hasGaps) gapFrom[gapStart[segment]] = bankBase[valueBank[value]] + point;
    }
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      this.fillGaps(instruction, point + 1);
      point += 2;
    }
    const end = endPoint(fn, ranges.demand, block);
    for (let at = 0; at < passing.length; at++) {
      const gap = nextGap[passing[at]]++;
      gapTo[gap] = gapFrom[gap + 1] = bankBase[valueBank[passing[at]]] + end - 2;
      ranges.gapEnd[gap] = GapEnd.Border;
    }
    for (let at = liveOut.start[block]; at < liveOut.start[block + 1]; at++) {
      const value = liveOut.values[at];
      gapTo[nextGap[value]] = bankBase[valueBank[value]] + end;
      ranges.gapEnd[nextGap[value]] = GapEnd.Exit;
    }
    ranges.gapCount = gapStart[ranges.segmentCount];
  }

  private define(value: Value, block: Block, sources: number): void {
    const { fn, ranges } = this;
    if (ranges.definingSegment[value] !== NONE) {
      throw new InputError(
        `function ${fn.name}: %${fn.valueNames[value] ?? value} has several definitions; run constructSsa first`,
      );
    }
    ranges.definingSegment[value] = this.addSegment(value, block, sources);
  }

  private addSegment(value: Value, block: Block, sources: number): number {
    const { ranges } = this;
    const segment = ranges.segmentCount++;
    ranges.segmentValue[segment] = value;
    ranges.segmentBlock[segment] = block;
    ranges.sourceStart[segment + 1] = ranges.sourceStart[segment] + sources;
    return (this.segmentOf[value] = segment);
  }

  private countGaps(instruction: Instruction, block: Block): void {
    const { fn, ranges, strongestUse, stamp } = this;
    const { useKind } = ranges.demand;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      if (value === NONE) continue;
      if (fn.operandFlags[operand] & OperandFlag.Def) {
        this.define(value, block, 0);
        ranges.definingInstruction[value] = instruction;
      } else if (stamp[value] !== instruction + 1 || useKind[operand] > useKind[strongestUse[value]]) {
        stamp[value] = instruction + 1;
        strongestUse[value] = operand;
      }
      ranges.operandSegment[operand] = this.segmentOf[value];
    }
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      if (value === NONE || fn.operandFlags[operand] & OperandFlag.Def) continue;
      this.leader[operand] = strongestUse[value];
      if (strongestUse[value] === operand)
        ranges.gapStart[this.segmentOf[value] + 1] += useKind[operand] < UseKind.Read ? 2 : 1;
    }
  }

  private fillGaps(instruction: Instruction, usePoint: number): void {
    const { fn, ranges, nextGap, leader } = this;
    const { bankBase, operandBank, useKind } = ranges.demand;
    const { gapFrom, gapTo, gapEnd, gapBefore, gapAfter } = ranges;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    let repeats = false;
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      if (value === NONE) continue;
      const point = bankBase[operandBank[operand]] + usePoint;
      let resume = point + 2;
      if (!(fn.operandFlags[operand] & OperandFlag.Def)) {
        if (leader[operand] !== operand) {
          repeats = true;
          continue;
        }
        const kind: UseKind = useKind[operand];
        let gap = nextGap[value];
        if (kind === UseKind.Consumed) resume = point;
        else if (kind === UseKind.Read || kind === UseKind.Memory) resume = point + 1;
        gapTo[gap] = point;
        if (kind < UseKind.Read) {
          // The instruction itself is a gap, needed if the value arrives in a register or is to leave in one.
          gapEnd[gap++] = GapEnd.Border;
          gapFrom[gap] = point;
          gapTo[gap] = resume;
          gapEnd[gap] = GapEnd.MemoryUse;
        }
        ranges.gapChads[gap] = resume - gapTo[gap];
        gapBefore[operand] = gap;
        nextGap[value] = gap + 1;
      }
      if (nextGap[value] === ranges.gapStart[ranges.operandSegment[operand] + 1]) continue;
      gapAfter[operand] = nextGap[value];
      gapFrom[nextGap[value]] = resume;
    }
    for (let operand = start; repeats && operand < end; operand++) {
      if (fn.operandValue[operand] === NONE || fn.operandFlags[operand] & OperandFlag.Def) continue;
      gapBefore[operand] = gapBefore[leader[operand]];
      gapAfter[operand] = gapAfter[leader[operand]];
    }
  }
}

/** `fn` must be valid and in SSA form. Linear in the operands and the live sets. */
export function buildLiveRanges(fn: MachineFunction, target: Target, flow: ControlFlow, live: LiveSets): LiveRanges {
  const ranges = emptyRanges(fn, flow, live, computeDemand(fn, target, flow));
  const builder = new RangeBuilder(fn, target, flow, live, ranges);
  const bordered = new Set(ranges.openBundles.flatMap(({ exits }) => exits));
  for (const block of flow.tree.preorder) builder.addBlock(block, bordered.size > 0 && bordered.has(block));
  linkSegments(fn, flow, ranges);
  return ranges;
}
