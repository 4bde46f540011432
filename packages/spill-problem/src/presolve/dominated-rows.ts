import { ints } from '@spillway/arrays';
import { renumberCandidates } from '../narrow.js';
import { candidatesByRow, entryCount, type Overload } from '../overload.js';

/*
 * Row p dominates row q when room(p) + the units of q's candidates that p lacks ≤ room(q): whatever fits p then fits q. A row
 * that is marked no longer dominates another, so of two equal rows one stays.
 */

/** Dominance along consecutive rows, in one sweep each way. Linear. */
export function markRowsDominatedByNeighbours(overload: Overload): Uint8Array {
  const { rowCount, room, widths, spanStart, spanFrom, spanTo } = overload;
  const starting = ints(rowCount);
  const ending = ints(rowCount);
  for (let candidate = 0, span = 0; candidate < overload.candidateCount; candidate++) {
    const width = widths ? widths[candidate] : 1;
    for (const end = spanStart[candidate + 1]; span < end; span++) {
      starting[spanFrom[span]] += width;
      ending[spanTo[span] - 1] += width;
    }
  }
  const dominated = new Uint8Array(rowCount);
  const sweep = (first: number, step: number, arriving: Int32Array): void => {
    let mostKept = 0;
    for (let row = first; row >= 0 && row < rowCount; row += step) {
      mostKept = Math.min(mostKept + arriving[row], room[row] + overload.need[row]);
      if (mostKept <= room[row]) dominated[row] = 1;
      else if (!dominated[row]) mostKept = room[row];
    }
  };
  sweep(0, 1, starting);
  sweep(rowCount - 1, -1, ending);
  return dominated;
}

/** The overload without the rows that their neighbours dominate: on real functions, about five in six. Linear, and in place. */
export function thinOut(overload: Overload): Overload {
  const { pointOfRow, need, room } = overload;
  const dominated = markRowsDominatedByNeighbours(overload);
  const rowsBefore = ints(overload.rowCount + 1);
  let rowCount = 0;
  for (let row = 0; row < overload.rowCount; row++) {
    if (!dominated[row]) {
      pointOfRow[rowCount] = pointOfRow[row];
      need[rowCount] = need[row];
      room[rowCount++] = room[row];
    }
    rowsBefore[row + 1] = rowCount;
  }
  return { ...overload, rowCount, candidateCount: renumberCandidates(overload, rowsBefore, undefined, overload) };
}

const COMPARISON_BUDGET = 1 << 24;
const WIDEST_WINDOW = 128;

/** Dominance between any two rows that are near each other. The larger the problem, the nearer they must be. */
export function markRowsDominatedInWindow(overload: Overload): Uint8Array {
  const { rowCount, need, room, widths } = overload;
  const dominated = new Uint8Array(rowCount);
  const window = Math.min(WIDEST_WINDOW, Math.floor(COMPARISON_BUDGET / entryCount(overload)));
  if (window < 2) return dominated;
  const { start, members } = candidatesByRow(overload);
  const lastSeenIn = new Int32Array(overload.candidateCount).fill(-1);
  for (let strong = 0; strong < rowCount; strong++) {
    if (dominated[strong]) continue;
    for (let entry = start[strong]; entry < start[strong + 1]; entry++) lastSeenIn[members[entry]] = strong;
    for (let weak = Math.max(0, strong - window); weak < Math.min(rowCount, strong + window); weak++) {
      if (weak === strong || dominated[weak] || need[weak] > need[strong]) continue;
      let spare = room[weak] - room[strong];
      for (let entry = start[weak]; spare >= 0 && entry < start[weak + 1]; entry++) {
        if (lastSeenIn[members[entry]] !== strong) spare -= widths ? widths[members[entry]] : 1;
      }
      if (spare >= 0) dominated[weak] = 1;
    }
  }
  return dominated;
}
