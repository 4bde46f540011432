import type { Bench } from './bench.js';
import { runsOn, type Source } from './programs.js';
import { geometricMean } from './statistics.js';
import { ToolFailure, type Figure, type MachineName, type Measurement } from './toolchain/index.js';

/** One program on one target. */
export interface Comparison {
  readonly source: Source;
  readonly target: MachineName;
  readonly greedy: Measurement;
  /** Undefined if Spillway's build failed, or printed something other than greedy's. */
  readonly ours: Measurement | undefined;
}

export interface Loss {
  readonly name: string;
  readonly greedy: number;
  readonly ours: number;
}

async function compareOne(
  { builds, failures }: Bench,
  source: Source,
  target: MachineName,
  options: readonly string[],
): Promise<Comparison> {
  const greedy = await builds.measure(source, target, await builds.greedy(source, target));
  let fault;
  try {
    const ours = await builds.measure(source, target, await builds.spillway(source, target, options));
    if (ours.output === greedy.output) return { source, target, greedy, ours };
    fault = `printed ${JSON.stringify(ours.output)}, not ${JSON.stringify(greedy.output)}`;
  } catch (error) {
    if (!(error instanceof ToolFailure)) throw error;
    fault = error.message;
  }
  failures.push(`${source.name} on ${target} with ${options.join(' ')}: ${fault}`);
  return { source, target, greedy, ours: undefined };
}

/** Builds and counts the programs on each selected target that runs them. `options` are for `spillway cc`. */
export function compare(bench: Bench, programs: readonly Source[], options: readonly string[]): Promise<Comparison[]> {
  const pairs = bench.targets.flatMap((target) =>
    programs.filter((source) => runsOn(source, target)).map((source) => ({ source, target })),
  );
  if (pairs.length === 0) throw new Error('C++ programs need a target that runs Linux');
  return bench.mapInParallel(pairs, ({ source, target }) => {
    bench.log(`${source.name} on ${target} with ${options.join(' ')}`);
    return compareOne(bench, source, target, options);
  });
}

/** NaN after a failure, which thus spoils every mean that it is part of. */
export function ratio({ greedy, ours }: Comparison, figure: Figure): number {
  // A program may have no frame at all.
  return ours ? Math.max(ours[figure], 1) / Math.max(greedy[figure], 1) : NaN;
}

export function formatRatio(value: number, digits = 3): string {
  return Number.isNaN(value) ? 'failed' : value.toFixed(digits);
}

export function meanRatio(comparisons: readonly Comparison[], figure: Figure): string {
  return comparisons.length === 0 ? '–' : formatRatio(geometricMean(comparisons.map((each) => ratio(each, figure))));
}

export function worstRatio(comparisons: readonly Comparison[], figure: Figure): string {
  const failed = comparisons.find(({ ours }) => !ours);
  const worst = failed ?? comparisons.reduce((a, b) => (ratio(b, figure) > ratio(a, figure) ? b : a));
  return `${formatRatio(ratio(worst, figure))} (${worst.source.name})`;
}

/** The functions in which Spillway's figure exceeds greedy's by most. */
export function largestLosses({ greedy, ours }: Comparison, figure: Figure, count: number): Loss[] {
  return Object.entries(ours?.functions ?? {})
    .filter(([name]) => Object.hasOwn(greedy.functions, name))
    .map(([name, counts]) => ({ name, greedy: greedy.functions[name][figure], ours: counts[figure] }))
    .filter((loss) => loss.ours > loss.greedy)
    .sort((a, b) => b.ours - b.greedy - (a.ours - a.greedy))
    .slice(0, count);
}
