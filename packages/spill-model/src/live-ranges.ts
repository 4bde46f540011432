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
import type { Borders } from './borders.js';
import type { Demand } from './demand.js';
import type { Junction } from './junctions.js';

export enum GapEnd {
  /** At a use that needs a register: a dropped gap ends in a reload. */
  Use = 0,
  /** At a use that reads memory if the gap is dropped. The next gap can be kept only if this one is. */
  MemoryUse = 1,
  /** At a place for a reload, which is needed if this gap is dropped and the next one kept. */
  Border = 2,
  Exit = 3,
}

/** Opaque to users. */
export interface LiveRanges {
  readonly demand: Demand;
  readonly borders: Borders;
  /** A block that exits into one has a `Border` before its branch, the last place for a reload. */
  readonly junctions: readonly Junction[];

  readonly segmentCount: number;
  /** A block's segments: its live-in values, its phis up to `entrySegmentEnd`, then its instructions' definitions. */
  readonly firstSegment: Int32Array;
  readonly entrySegmentEnd: Int32Array;
  readonly segmentValue: Int32Array;
  readonly segmentBlock: Int32Array;
  /** A segment's gaps, in order. A dead definition has none. */
  readonly gapStart: Int32Array;

  /**
   * The segments that flow into an entry segment, one *link* for each of its block's incoming edges and in their order,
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
  /** Those of its value. */
  readonly gapUnits: Uint8Array;

  readonly valueBank: Uint8Array;
  readonly valueUnits: Uint8Array;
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
