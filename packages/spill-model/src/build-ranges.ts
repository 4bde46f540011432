import { bytes, ints } from '@spillway/arrays';
import { incomingCount } from '@spillway/dominance';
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
import { valuesOf, type ControlFlow, type LiveSets } from '@spillway/liveness';
import { findBorders } from './borders.js';
import { computeDemand } from './count-demand.js';
import { UseKind, type Demand } from './demand.js';
import { findJunctions } from './junctions.js';
import { linkSegments } from './link-segments.js';
import { GapEnd, type LiveRanges } from './live-ranges.js';

const NO_VALUES = new Int32Array(0);

type Building = { -readonly [Column in keyof LiveRanges]: LiveRanges[Column] };

function emptyRanges(fn: MachineFunction, flow: ControlFlow, { liveIn, liveOut }: LiveSets, demand: Demand): Building {
  const operandCount = fn.operandValue.length;
  const segmentLimit = liveIn.values.length + fn.valueCount;
  const borders = findBorders(fn, flow);
  const junctions = findJunctions(fn, flow, borders, demand);
  let gapLimit = liveOut.values.length * (junctions.length > 0 ? 2 : 1);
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
    borders,
    junctions,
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
    gapUnits: bytes(gapLimit).fill(1),
    valueBank: bytes(fn.valueCount),
    valueUnits: bytes(fn.valueCount),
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
    for (let value = 0; value < fn.valueCount; value++) {
      const { bank, units = 1 } = target.classes[fn.valueClass[value]];
      ranges.valueBank[value] = bank;
      ranges.valueUnits[value] = units;
    }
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
    const end = ranges.demand.endPoint[block];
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
  const bordered = new Set(ranges.junctions.flatMap(({ exits }) => exits));
  for (const block of flow.tree.preorder) builder.addBlock(block, bordered.size > 0 && bordered.has(block));
  linkSegments(fn, flow, ranges);
  const { gapUnits, gapStart, valueUnits, segmentValue } = ranges;
  for (let segment = 0; ranges.demand.wide.length > 0 && segment < ranges.segmentCount; segment++)
    gapUnits.fill(valueUnits[segmentValue[segment]], gapStart[segment], gapStart[segment + 1]);
  return ranges;
}
