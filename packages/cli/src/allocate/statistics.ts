import type { FunctionStats } from '@spillway/pipeline';
import { formatColumns, printable } from '../io/columns.js';
import type { Settings } from './allocate-function.js';

const STATS_VERSION = 1;

function sum(functions: readonly FunctionStats[], figure: (stats: FunctionStats) => number): number {
  return functions.reduce((total, stats) => total + figure(stats), 0);
}

/** The file of `--stats`. */
export function formatStats({ target, options }: Settings, functions: readonly FunctionStats[]): string {
  const passes = Object.keys(functions[0]?.passSeconds ?? {});
  const stats = {
    version: STATS_VERSION,
    target: target.name,
    preset: options.preset,
    instructions: sum(functions, (stats) => stats.instructions),
    allocateSeconds: sum(functions, (stats) => stats.allocateSeconds),
    passSeconds: Object.fromEntries(passes.map((pass) => [pass, sum(functions, (stats) => stats.passSeconds[pass])])),
    functions,
  };
  return `${JSON.stringify(stats, null, 2)}\n`;
}

/** The table of `--summary`. */
export function formatSummary({ fileName, target, options }: Settings, functions: readonly FunctionStats[]): string {
  const header = [
    'function',
    'instructions',
    'maxlive',
    'stores',
    'reloads',
    'moves',
    'slots',
    'spill cost',
    'lower bound',
    'status',
    'time',
    'bytes',
  ];
  const rows = functions.map(
    ({ name, instructions, maxlive, edits, slots, spillCost, lowerBound, status, codeCost }) => [
      printable(name),
      ...[instructions, maxlive, edits.stores, edits.reloads, edits.moves, slots].map(String),
      ...[spillCost, lowerBound].map((cost) => cost.toFixed(1)),
      status,
      ...[codeCost?.time, codeCost?.bytes].map((cost) => cost?.toFixed(1) ?? ''),
    ],
  );
  const models = [...new Set(functions.map(({ model }) => model))].join(' and ');
  return [
    `${fileName} for ${target.name}, preset ${options.preset}\n`,
    formatColumns([header, ...rows], [1, 2, 3, 4, 5, 6, 7, 8, 10, 11]),
    (models && `Cost, bound and status are those of the ${models} model, for one call.\n`) +
      (options.check ? 'The checker proved that every function keeps its data flow.\n' : 'The checker did not run.\n'),
  ].join('\n');
}
