/** Questions about one function's detail. The page and the remarks both ask them. */
import { RowKind, type BankDetail, type FunctionDetail, type Runs } from './detail.js';

export type Run = readonly [from: number, to: number];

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

/** The point that stands for a row: a block's entry, or the fuller of an instruction's two. Other rows have none. */
export function pointOfRow({ rows }: FunctionDetail, bank: BankDetail, row: number): number | undefined {
  const [kind, point] = rows[row];
  if (kind === RowKind.Block) return point;
  if (!isOwnInstruction(kind)) return undefined;
  return bank.wanted[point + 1] > bank.wanted[point] ? point + 1 : point;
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

/** The values of a bank that have a register at the point. */
export function holdersAt({ values }: FunctionDetail, bank: number, point: number): number[] {
  const holders: number[] = [];
  values.forEach(([, own, live, dropped], value) => {
    if (own === bank && covers(live, point) && !covers(dropped, point)) holders.push(value);
  });
  return holders;
}

/** The values that the instruction which defines this one reads. */
export function inputsOf(detail: FunctionDetail, value: number): readonly number[] {
  const [kind, , , definitions, values] = detail.rows[rowOfPoint(detail, detail.values[value][2][0] ?? 0)];
  return isOwnInstruction(kind) && values.slice(0, definitions).includes(value) ? values.slice(definitions) : [];
}

/** What best explains a spill: the value's own first reason, or else the first of those that phis join it with. */
export function chiefReason(detail: FunctionDetail, value: number): Reason | undefined {
  const [own] = findReasons(detail, value);
  if (own || !detail.spills.some((spill) => spill.value === value)) return own;
  const joined = detail.rows.flatMap(([kind, , , , values]) =>
    kind === RowKind.Phi && values.includes(value) ? values : [],
  );
  const reasons = joined.flatMap((other) => (other < 0 ? [] : findReasons(detail, other)));
  return reasons.sort((a, b) => detail.blocks[b.block].frequency - detail.blocks[a.block].frequency)[0];
}
