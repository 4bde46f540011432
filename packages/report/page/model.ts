/** Questions about one function's detail. Nothing here touches the document. */
import { RowKind, type BankDetail, type FunctionDetail, type Runs } from '../src/detail.js';

export type Run = readonly [from: number, to: number];

/** One run of a live range, in its column of the drawing. */
export interface Piece {
  readonly value: number;
  readonly lane: number;
  readonly from: number;
  readonly to: number;
}

/** Neighbouring points of one block at which a value found no register. */
export interface Reason {
  readonly from: number;
  to: number;
  /** The point that wants the most registers. */
  peak: number;
  readonly block: number;
}

export function pairsOf(runs: Runs = []): Run[] {
  return Array.from({ length: runs.length / 2 }, (_, at) => [runs[2 * at], runs[2 * at + 1]]);
}

/** How many of the rising keys are at most `key`. */
function countUpTo(length: number, keyAt: (index: number) => number, key: number): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (keyAt(middle) <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function covers(runs: Runs | undefined, point: number): boolean {
  return runs !== undefined && countUpTo(runs.length, (at) => runs[at], point) % 2 === 1;
}

export function blockOfRow({ blocks }: FunctionDetail, row: number): number {
  return countUpTo(blocks.length, (block) => blocks[block].row, row) - 1;
}

/** The last row that does not come after the point. */
export function rowOfPoint({ rows }: FunctionDetail, point: number): number {
  return countUpTo(rows.length, (row) => rows[row][1], point) - 1;
}

export function isOwnInstruction(kind: RowKind): boolean {
  return kind === RowKind.Instruction || kind === RowKind.Removed;
}

/** Where a point begins, in rows. An instruction reads in the upper half of its row and writes in the lower. */
export function heightOfPoint(detail: FunctionDetail, point: number): number {
  if (point >= detail.pointCount) return detail.rows.length;
  const row = rowOfPoint(detail, point);
  const [kind, first] = detail.rows[row];
  if (kind === RowKind.Block) return point === first ? row : row + 1;
  return isOwnInstruction(kind) ? row + Math.min(1, (point - first) / 2) : row + 1;
}

/** The point that stands for a row: a block's entry, or the fuller of an instruction's two. Other rows have none. */
export function pointOfRow({ rows }: FunctionDetail, bank: BankDetail, row: number): number | undefined {
  const [kind, point] = rows[row];
  if (kind === RowKind.Block) return point;
  if (!isOwnInstruction(kind)) return undefined;
  return bank.wanted[point + 1] > bank.wanted[point] ? point + 1 : point;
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

export function unitsOf({ wide }: FunctionDetail, value: number): number {
  return wide[value] ?? 1;
}

/** Points this close belong to one stretch of high pressure. */
const NEIGHBOURING_POINTS = 2;

/** Where the value has no register and too few are left for it. The most often executed come first. */
export function findReasons(detail: FunctionDetail, value: number): Reason[] {
  const [, bank, , dropped] = detail.values[value];
  const reasons: Reason[] = [];
  for (const [from, to] of pairsOf(dropped)) {
    const { held, wanted, limit } = detail.banks[bank];
    let open: Reason | undefined;
    for (let point = from; point < to; point++) {
      if (held[point] + unitsOf(detail, value) <= limit) continue;
      const block = blockOfRow(detail, rowOfPoint(detail, point));
      if (open?.block !== block || point - open.to >= NEIGHBOURING_POINTS)
        reasons.push((open = { from: point, to: point, peak: point, block }));
      open.to = point + 1;
      if (wanted[point] > wanted[open.peak]) open.peak = point;
    }
  }
  return reasons.sort((a, b) => detail.blocks[b.block].frequency - detail.blocks[a.block].frequency);
}
