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
