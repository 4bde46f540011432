export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

/** The time of several runs together, in seconds. */
export function secondsOf(runs: number, work: () => void): number {
  const started = performance.now();
  for (let run = 0; run < runs; run++) work();
  return (performance.now() - started) / 1000;
}

/** The least time of several runs, in seconds: other work on the machine can only add to a time. */
export function bestSeconds(runs: number, work: () => void): number {
  let best = Infinity;
  for (let run = 0; run < runs; run++) best = Math.min(best, secondsOf(1, work));
  return best;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** As in "0.97 to 1.02", or one number if the ends look alike. */
export function range(values: readonly number[], digits = 2): string {
  const ends = [Math.min(...values), Math.max(...values)].map((value) => value.toFixed(digits));
  return [...new Set(ends)].join(' to ');
}

/** The order of the contestants in a run. It alternates, so that a drift of the machine favours none. */
export function inTurn<Item>(items: readonly Item[], run: number): readonly Item[] {
  return run % 2 === 0 ? items : items.toReversed();
}
