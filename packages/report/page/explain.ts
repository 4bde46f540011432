/** The sentences and the short rows of the page. */
import type { FunctionDetail, Heading, SpillDetail } from '../src/detail.js';
import { counted, element, formatNumber, separated, span } from './dom.js';
import { covers, isOwnInstruction, rowOfPoint, unitsOf, type Reason } from './model.js';
import { valueName, valueToken, type View } from './view.js';

const MOST_VALUES_LISTED = 40;

function gapOf({ cost, lowerBound }: Heading): string {
  const gap = cost === 0 ? 0 : (100 * (cost - lowerBound)) / cost;
  return gap < 1e-7 ? 'optimal' : gap < 0.1 ? 'gap <0.1%' : `gap ${gap.toFixed(gap < 10 ? 1 : 0)}%`;
}

export function renderFunctionRow(heading: Heading, highestCost: number): HTMLElement {
  const { name, cost, lowerBound } = heading;
  const bar = span('cost-bar');
  bar.style.width = `${cost === 0 ? 0 : (100 * cost) / highestCost}%`;
  bar.style.setProperty('--proven', `${(100 * lowerBound) / cost}%`);
  const figures = [span('figure', formatNumber(cost)), span('figure gap dim', cost === 0 ? '' : gapOf(heading))];
  const row = element('div', '', [span('name', name), span('track', [bar]), ...figures]);
  row.title = name;
  return row;
}

export function describeFunction(heading: Heading, { savedRegisters }: FunctionDetail): string {
  const { instructions, maxlive, cost, lowerBound, model } = heading;
  const gap = gapOf(heading);
  const bound = gap === 'optimal' ? 'proven optimal' : `lower bound ${formatNumber(lowerBound)}, ${gap}`;
  return [
    counted(instructions, 'instruction'),
    `Maxlive ${maxlive}`,
    cost === 0 ? 'no spill cost' : `spill cost ${formatNumber(cost)} in the ${model} model, ${bound}`,
    ...(savedRegisters.length > 0 ? [`saves ${savedRegisters.join(' ')}`] : []),
  ].join(' · ');
}

function spillCode({ stores, reloads, rematerializations, memoryOperands }: SpillDetail): string {
  const counts = {
    store: stores,
    reload: reloads,
    recomputation: rematerializations,
    'memory operand': memoryOperands,
  };
  const parts = Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? [counted(count, noun)] : []));
  return parts.join(', ') || 'no code of its own';
}

export function renderSpillRow(view: View, spill: SpillDetail): HTMLElement {
  return element('div', '', [
    span('name short', valueName(view, spill.value)),
    span('name dim', spillCode(spill)),
    span('figure', formatNumber(spill.cost)),
  ]);
}

export function renderReasonRow({ detail, value }: View, { peak, block }: Reason): HTMLElement {
  const { wanted, limit } = detail.banks[detail.values[value][1]];
  const [kind, , word] = detail.rows[rowOfPoint(detail, peak)];
  return element('div', '', [
    span('name', `${detail.blocks[block].name}: ${isOwnInstruction(kind) ? detail.words[word] : 'entry'}`),
    span('over', `${wanted[peak]} of ${limit}`),
    span('figure', `×${formatNumber(detail.blocks[block].frequency)}`),
  ]);
}

/** The question about the chosen value, and its answer. */
export function explainValue(view: View): [string, string] {
  const { detail, value, reasons } = view;
  if (value < 0) return ['Why was it spilled?', 'No value is spilled in this function.'];
  const name = valueName(view, value);
  const [, bank, , dropped] = detail.values[value];
  const spill = detail.spills.find((each) => each.value === value);
  if (!spill) return [`${name} is not spilled`, 'It has a register wherever it is live.'];
  const question = `Why was ${name} ${spill.isConstant ? 'recomputed' : 'spilled'}?`;
  if (!dropped) return [question, 'It keeps its register, but has a copy in memory for a spilled phi or copy to read.'];
  if (reasons.length === 0) {
    const cause = spill.isConstant
      ? 'A constant is computed where it is used if that was priced no higher.'
      : 'It goes with a spilled phi or copy, or a register for it was priced no lower.';
    return [question, `No point of its own range is full. ${cause}`];
  }
  const { limit, registers, name: bankName } = detail.banks[bank];
  const unopened = counted(registers - limit, 'callee-saved register');
  const units = unitsOf(detail, value);
  const all = `${limit} ${bankName} registers${limit < registers ? ' in use' : ''}`;
  const shortage = units > 1 ? `It takes ${units} of the ${all}, and fewer were left` : `All ${all} were taken`;
  const answer = `${shortage} in ${counted(reasons.length, 'place')} where it is live.`;
  return [question, limit < registers ? `${answer} Saving the other ${unopened} was not thought worth it.` : answer];
}

/** Who has the bank's registers at a point, and who goes without. */
export function explainPoint(view: View, point: number): (Node | string)[] {
  const { values, banks } = view.detail;
  const { wanted, held, limit } = banks[view.bank];
  const live = view.pieces.filter(({ from, to }) => from <= point && point < to).map(({ value }) => value);
  const spilled = live.filter((value) => covers(values[value][3], point));
  const kept = live.filter((value) => !covers(values[value][3], point));
  const listed = (label: string, some: readonly number[]): (Node | string)[] => {
    if (some.length === 0) return [];
    const tokens = some.slice(0, MOST_VALUES_LISTED).map((value) => valueToken(view, value));
    const more = some.length > tokens.length ? ` and ${some.length - tokens.length} more` : '';
    return [` ${label}: `, ...separated(tokens, ' '), `${more}.`];
  };
  const taken = kept.reduce((rest, value) => rest - unitsOf(view.detail, value), held[point]);
  return [
    element('b', '', `Here ${counted(wanted[point], 'register')} would be needed, and the limit is ${limit}.`),
    taken > 0 ? ` Fixed, clobbered or otherwise taken: ${taken}.` : '',
    ...listed('In registers', kept),
    ...listed('Spilled', spilled),
  ];
}
