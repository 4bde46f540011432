import { KEPT, type Overload, SPILLED } from '../overload.js';
import { tryToKeep } from './keep-in-order.js';
import { RoomLeft } from './room-left.js';

export interface GreedyChoice {
  readonly fates: Int32Array;
  readonly bound: number;
}

export function chooseGreedily(overload: Overload): GreedyChoice {
  const { candidateCount, weights, spanStart, spanFrom, spanTo } = overload;
  const density: number[] = [];
  const order: number[] = [];
  let bound = Infinity;
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    let rows = 0;
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++)
      rows += spanTo[span] - spanFrom[span];
    bound = Math.min(bound, weights[candidate]);
    density.push(weights[candidate] / Math.sqrt(rows));
    order.push(candidate);
  }
  order.sort((a, b) => density[b] - density[a]);
  const room = new RoomLeft(overload.room, overload.rowCount);
  const fates = new Int32Array(candidateCount);
  for (const candidate of order) fates[candidate] = tryToKeep(overload, room, candidate) < 0 ? KEPT : SPILLED;
  return { fates, bound };
}
