/**
 * Where few blocks dominate, a claim on a slot would be followed through every block, and there may be thousands of
 * such slots. But if the slot holds the value at the end of each node that writes either, it does so between any two
 * nodes where the value is live, by induction along the path from a definition. Those few claims then replace the walk.
 *
 * They ask more than is needed, so this only suggests them, for a slot that looks like the value's own: the same nodes
 * write both, and the slot last.
 */
import { bytes, ints } from '@spillway/arrays';
import { locationIndex, NONE, type Location, type Value } from '@spillway/ir';
import type { Timeline } from './timeline.js';

/** Comparing takes time, and a slot that many values share is nobody's own. */
const MOST_CLAIMANTS = 4;

export class OwnSlots {
  private readonly owner: Int32Array;
  private readonly refused: Int32Array;
  private readonly claimants: Uint8Array;

  constructor(
    private readonly timeline: Timeline,
    slotCount: number,
  ) {
    this.owner = ints(slotCount).fill(NONE);
    this.refused = ints(slotCount).fill(NONE);
    this.claimants = bytes(slotCount);
  }

  /** Whether the slot counts as the value's own. The first time that it does, `claimAt` gets each position to prove that at. */
  covers(slot: Location, value: Value, claimAt: (position: number) => void): boolean {
    const index = locationIndex(slot);
    if (this.owner[index] !== NONE) return this.owner[index] === value;
    if (this.refused[index] === value || this.claimants[index] === MOST_CLAIMANTS) return false;
    this.claimants[index]++;
    const { timeline } = this;
    const slotKey = timeline.keyOfLocation(slot);
    if (!this.isWrittenAlong(slotKey, timeline.keyOfValue(value))) {
      this.refused[index] = value;
      return false;
    }
    this.owner[index] = value;
    const { start, members } = timeline.writes;
    for (let at = start[slotKey], last = NONE; at < start[slotKey + 1]; at++) {
      const node = timeline.nodeAt[members[at]];
      if (node !== last) claimAt(timeline.nodeEnd[(last = node)]);
    }
    return true;
  }

  private isWrittenAlong(slotKey: number, valueKey: number): boolean {
    const {
      nodeAt,
      writes: { start, members },
    } = this.timeline;
    let slotAt = start[slotKey + 1] - 1;
    let valueAt = start[valueKey + 1] - 1;
    if (valueAt < start[valueKey]) return false;
    while (slotAt >= start[slotKey] && valueAt >= start[valueKey]) {
      const node = nodeAt[members[slotAt]];
      if (nodeAt[members[valueAt]] !== node || members[valueAt] > members[slotAt]) return false;
      while (slotAt >= start[slotKey] && nodeAt[members[slotAt]] === node) slotAt--;
      while (valueAt >= start[valueKey] && nodeAt[members[valueAt]] === node) valueAt--;
    }
    return slotAt < start[slotKey] && valueAt < start[valueKey];
  }
}
