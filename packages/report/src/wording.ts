/** The phrases that the page and the remarks share. */
import type { FunctionDetail, SpillDetail } from './detail.js';
import { holdersAt, inputsOf, unitsOf } from './questions.js';

const MOST_NAMES = 16;

const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const small = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

export function formatNumber(number: number): string {
  if (number >= 1e9 || (number > 0 && number < 1e-3)) return number.toExponential(1);
  return (number >= 100 ? whole : small).format(number);
}

export function counted(count: number, noun: string): string {
  return `${whole.format(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export type SpillCounts = Pick<SpillDetail, 'stores' | 'reloads' | 'rematerializations' | 'memoryOperands'>;

export function spillCode({ stores, reloads, rematerializations, memoryOperands }: SpillCounts): string {
  const counts = {
    store: stores,
    reload: reloads,
    recomputation: rematerializations,
    'memory operand': memoryOperands,
  };
  const parts = Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? [counted(count, noun)] : []));
  return parts.join(', ') || 'no code of its own';
}

export function baseName(file: string): string {
  return file.replace(/^.*[\\/]/s, '');
}

/** "line 12", with the file if it is not the function's own. Empty for -1. */
export function lineName({ source }: FunctionDetail, index: number): string {
  if (!source || index < 0) return '';
  const { file, number } = source.lines[index];
  return file === 0 ? `line ${number}` : `${baseName(source.files[file])}:${number}`;
}

/** "the loop at line 12", for the innermost loop around the block. Empty outside loops. */
export function loopName(detail: FunctionDetail, block: number): string {
  if (detail.blocks[block].loopDepth === 0) return '';
  const line = lineName(detail, detail.source?.loopLineOfBlock[block] ?? -1);
  return line ? `the loop at ${line}` : 'a loop';
}

/** "i, sum and 3 unnamed values". */
function listVariables({ source }: FunctionDetail, values: readonly number[]): string {
  const named = values.flatMap((value) => source?.variables[value] ?? []);
  const names = [...new Set(named)];
  const parts = names.slice(0, MOST_NAMES);
  if (names.length > parts.length) parts.push(counted(names.length - parts.length, 'more variable'));
  const rest = values.length - named.length;
  if (rest > 0) parts.push(counted(rest, 'unnamed value'));
  return parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}` : parts.join('');
}

/** The variables that these values are loaded or computed from, in one step. */
export function listOrigins(detail: FunctionDetail, values: readonly number[]): string {
  const inputs = values.flatMap((value) => inputsOf(detail, value));
  return listVariables(
    detail,
    inputs.filter((input) => detail.source?.variables[input] !== undefined),
  );
}

/** Who has the bank's registers at the point, and a clause on the rest, which may be empty. */
export function describeHolders(detail: FunctionDetail, bank: number, point: number): [holders: string, rest: string] {
  const holders = holdersAt(detail, bank, point);
  if (holders.length === 0) return ['a call or fixed operands', ''];
  const taken = holders.reduce((rest, value) => rest - unitsOf(detail, value), detail.banks[bank].held[point]);
  return [listVariables(detail, holders), taken > 0 ? `, but for ${taken} clobbered or fixed` : ''];
}
