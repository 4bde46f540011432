/** Where live ranges are drawn. */
import { RowKind, type FunctionDetail } from '../src/detail.js';
import { isOwnInstruction, pairsOf, rowOfPoint } from '../src/questions.js';

/** One run of a live range, in its column of the drawing. */
export interface Piece {
  readonly value: number;
  readonly lane: number;
  readonly from: number;
  readonly to: number;
}

/** Where a point begins, in rows. An instruction reads in the upper half of its row and writes in the lower. */
export function heightOfPoint(detail: FunctionDetail, point: number): number {
  if (point >= detail.pointCount) return detail.rows.length;
  const row = rowOfPoint(detail, point);
  const [kind, first] = detail.rows[row];
  if (kind === RowKind.Block) return point === first ? row : row + 1;
  return isOwnInstruction(kind) ? row + Math.min(1, (point - first) / 2) : row + 1;
}

/** Packs a bank's runs into as few columns as its pressure allows. A value keeps its column where it can. */
export function layOutLanes({ values }: FunctionDetail, bank: number): { pieces: Piece[]; laneCount: number } {
  const runs = values.flatMap(([, own, live], value) =>
    own === bank ? pairsOf(live).map(([from, to]) => ({ value, from, to })) : [],
  );
  runs.sort((a, b) => a.from - b.from || b.to - a.to);
  const busyUntil: number[] = [];
  const laneOf = new Map<number, number>();
  const pieces = runs.map((run) => {
    let lane = laneOf.get(run.value) ?? -1;
    if (lane < 0 || busyUntil[lane] > run.from) lane = busyUntil.findIndex((until) => until <= run.from);
    if (lane < 0) lane = busyUntil.length;
    busyUntil[lane] = run.to;
    laneOf.set(run.value, lane);
    return { ...run, lane };
  });
  return { pieces, laneCount: busyUntil.length };
}
