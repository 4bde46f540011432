import { floats } from '@spillway/arrays';
import type { Overload } from '@spillway/spill-problem';

/** The sum over a candidate's rows, from the sums of all rows before each. */
export function sumOverRows(
  { spanStart, spanFrom, spanTo }: Overload,
  sumBefore: Float64Array,
  candidate: number,
): number {
  let sum = 0;
  for (let span = spanStart[candidate]; span < spanStart[candidate + 1]; span++) {
    sum += sumBefore[spanTo[span]] - sumBefore[spanFrom[span]];
  }
  return sum;
}

/**
 * What a unit is worth at each row, estimated from the candidates that did not get one: a spilled candidate's rows
 * must together be worth its weight, or it would have outbid someone.
 */
export class RowPrices {
  private readonly prices: Float64Array;
  /** A Fenwick tree over `prices`. */
  private readonly partialSums: Float64Array;

  constructor(
    private readonly overload: Overload,
    private readonly unitWeights: Float64Array,
  ) {
    this.prices = floats(overload.rowCount);
    this.partialSums = floats(overload.rowCount + 1);
  }

  /** Charges the full row with whatever part of the candidate's weight the prices of its rows do not yet explain. */
  explainSpill(candidate: number, fullRow: number): void {
    const { partialSums } = this;
    const { rowCount, spanStart, spanFrom, spanTo } = this.overload;
    let unexplained = this.unitWeights[candidate];
    for (let span = spanStart[candidate]; span < spanStart[candidate + 1] && unexplained > 0; span++) {
      let from = spanFrom[span];
      let to = spanTo[span];
      for (; to > from; to &= to - 1) unexplained -= partialSums[to];
      for (; from > to; from &= from - 1) unexplained += partialSums[from];
    }
    if (unexplained <= 0) return;
    this.prices[fullRow] += unexplained;
    for (let node = fullRow + 1; node <= rowCount; node += node & -node) partialSums[node] += unexplained;
  }

  /**
   * Adds to `rents` the price of each candidate's rows, and returns the Lagrangian bound, which holds for any prices:
   * all needs paid at those prices, less what each candidate gains whose rent exceeds its weight. Ends the use of this.
   */
  settle(rents: Float64Array): number {
    const { overload, unitWeights, prices, partialSums: priceBefore } = this;
    const { rowCount, candidateCount, need, widths } = overload;
    let paid = 0;
    for (let row = 0; row < rowCount; row++) {
      priceBefore[row + 1] = priceBefore[row] + prices[row];
      paid += prices[row] * need[row];
    }
    let gained = 0;
    for (let candidate = 0; candidate < candidateCount; candidate++) {
      const rent = sumOverRows(overload, priceBefore, candidate);
      rents[candidate] += rent;
      if (rent > unitWeights[candidate]) gained += (rent - unitWeights[candidate]) * (widths ? widths[candidate] : 1);
    }
    const roundingError = Number.EPSILON * (rowCount + overload.spanStart[candidateCount]) * paid;
    return paid - gained - roundingError;
  }
}
