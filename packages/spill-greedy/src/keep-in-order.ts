import { Fate, type Overload } from '@spillway/spill-problem';
import { roomLeft, type RoomLeft } from './room-left.js';

/** Keeps the candidate if all its rows have room, and returns -1. Otherwise returns a row that has none. */
export function tryToKeep(
  { widths, spanStart, spanFrom, spanTo }: Overload,
  room: RoomLeft,
  candidate: number,
): number {
  const width = widths ? widths[candidate] : 1;
  const end = spanStart[candidate + 1];
  for (let span = spanStart[candidate]; span < end; span++) {
    const full = room.firstFull(spanFrom[span], spanTo[span], width);
    if (full >= 0) return full;
  }
  for (let span = spanStart[candidate]; span < end; span++) room.take(spanFrom[span], spanTo[span], width);
  return -1;
}

/** Takes back the spills of a fitting set that later spills made needless, the heaviest first. */
export function undoNeedlessSpills(overload: Overload, fates: Int32Array): void {
  const room = roomLeft(overload);
  const spilled: number[] = [];
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    if (fates[candidate] === Fate.Spilled) spilled.push(candidate);
    else tryToKeep(overload, room, candidate);
  }
  spilled.sort((a, b) => overload.weights[b] - overload.weights[a]);
  for (const candidate of spilled) if (tryToKeep(overload, room, candidate) < 0) fates[candidate] = Fate.Kept;
}
