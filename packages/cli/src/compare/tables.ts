import { formatColumns, printable } from '../io/columns.js';
import type { MeasuredFunction } from './measure.js';

/** By allocator, with clang's first. */
export type Comparison = ReadonlyMap<string, readonly MeasuredFunction[]>;

type Figure = (own: MeasuredFunction) => number;

const costOf: Figure = ({ instructions, accesses }) => instructions + accesses;
const total =
  (figure: Figure) =>
  (all: readonly MeasuredFunction[]): number =>
    all.reduce((sum, own) => sum + figure(own), 0);

const TOTALS: Record<string, (all: readonly MeasuredFunction[]) => number> = {
  'code, bytes': total(({ bytes }) => bytes),
  'stack frames, bytes': total(({ frame }) => frame),
  'largest frame, bytes': (all) => all.reduce((largest, { frame }) => Math.max(largest, frame), 0),
  'estimated instructions': total(({ instructions }) => instructions),
  'estimated loads and stores': total(({ accesses }) => accesses),
  'estimated cost': total(costOf),
};

const LEGEND = `Bytes are measured. Estimates are for one call of each function, with LLVM's guesses of how often each block runs
unless you compile with a profile. Cost is instructions plus loads and stores. It is not a run time.
`;

function formatChange(from: number, to: number): string {
  if (from === 0) return '';
  const percent = ((100 * (to - from)) / from).toFixed(1);
  return Number(percent) === 0 ? '0.0%' : `${to > from ? '+' : ''}${percent}%`;
}

function formatTotals(comparison: Comparison): string {
  const [, ...presets] = comparison.keys();
  const rows = Object.entries(TOTALS).map(([label, figure]) => {
    const [base, ...others] = Array.from(comparison.values(), figure);
    return [label, base.toFixed(0), ...others.flatMap((own) => [own.toFixed(0), formatChange(base, own)])];
  });
  const header = ['', 'clang', ...presets.flatMap((preset) => [preset, ''])];
  return formatColumns([header, ...rows], [...header.keys()].slice(1));
}

function formatExtremes(
  preset: string,
  base: readonly MeasuredFunction[],
  ours: readonly MeasuredFunction[],
  most: number,
): string {
  const keyOf = ({ file, symbol }: MeasuredFunction): string => `${file}\n${symbol}`;
  const before = new Map(base.map((own) => [keyOf(own), own]));
  const pairs = ours.flatMap((to) => {
    const from = before.get(keyOf(to));
    return from ? { from, to, change: costOf(to) - costOf(from) } : [];
  });
  // Frequencies are rounded anew for each layout of the blocks.
  const changed = pairs
    .filter(({ from, change }) => Math.abs(change) > costOf(from) / 2000)
    .sort((a, b) => a.change - b.change);
  const gains = changed.filter(({ change }) => change < 0);
  const losses = changed.filter(({ change }) => change > 0).reverse();
  const rowsOf = (label: string, some: typeof pairs): string[][] =>
    some.slice(0, most).map(({ from, to }) => {
      const both = (figure: Figure): string => `${figure(from).toFixed(0)} → ${figure(to).toFixed(0)}`;
      return [
        `  ${label}`,
        both(costOf),
        formatChange(costOf(from), costOf(to)),
        both(({ bytes }) => bytes),
        both(({ frame }) => frame),
        printable(`${to.name} (${to.file})`),
      ];
    });
  const rows = [...rowsOf('gains', gains), ...rowsOf('loses', losses)];
  const heading = `${preset}: the estimated cost falls in ${gains.length} of ${pairs.length} functions, and rises in ${losses.length}\n`;
  return (
    heading +
    (rows.length > 0
      ? formatColumns([['', 'estimated cost', '', 'code', 'frame', 'function'], ...rows], [1, 2, 3, 4])
      : '')
  );
}

/** `most` limits the functions that are listed as gaining, and as losing. */
export function formatComparison(comparison: Comparison, most: number): string {
  const [[, base], ...presets] = comparison;
  return [
    formatTotals(comparison),
    ...presets.map(([preset, ours]) => formatExtremes(preset, base, ours, most)),
    LEGEND,
  ].join('\n');
}
