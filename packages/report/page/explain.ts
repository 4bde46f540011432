/** The sentences and the short rows of the page. */
import type { FunctionDetail, Heading, SpillDetail } from '../src/detail.js';
import { chiefReason, covers, isOwnInstruction, rowOfPoint, unitsOf, type Reason } from '../src/questions.js';
import {
  baseName,
  counted,
  formatNumber,
  lineName,
  listOrigins,
  describeHolders,
  loopName,
  spillCode,
} from '../src/wording.js';
import { element, separated, span } from './dom.js';
import { valueName, valueToken, type View } from './view.js';

const MOST_VALUES_LISTED = 40;

function gapOf({ cost, lowerBound }: Heading): string {
  const gap = cost === 0 ? 0 : (100 * (cost - lowerBound)) / cost;
  return gap < 1e-7 ? 'optimal' : gap < 0.1 ? 'gap <0.1%' : `gap ${gap.toFixed(gap < 10 ? 1 : 0)}%`;
}

export function renderFunctionRow(heading: Heading, highestCost: number): HTMLElement {
  const { name, file, cost, lowerBound } = heading;
  const bar = span('cost-bar');
  bar.style.width = `${cost === 0 ? 0 : (100 * cost) / highestCost}%`;
  bar.style.setProperty('--proven', `${(100 * lowerBound) / cost}%`);
  const figures = [span('figure', formatNumber(cost)), span('figure gap dim', cost === 0 ? '' : gapOf(heading))];
  const label = file === undefined ? [name] : [name, span('dim file', baseName(file))];
  const row = element('div', '', [span('name', label), span('track', [bar]), ...figures]);
  row.title = file === undefined ? name : `${name} in ${file}`;
  return row;
}

export function describeFunction(heading: Heading, { savedRegisters }: FunctionDetail): string {
  const { instructions, maxlive, cost, lowerBound, model, codeCost } = heading;
  const gap = gapOf(heading);
  const bound = gap === 'optimal' ? 'proven optimal' : `lower bound ${formatNumber(lowerBound)}, ${gap}`;
  return [
    counted(instructions, 'instruction'),
    `Maxlive ${maxlive}`,
    cost === 0 ? 'no spill cost' : `spill cost ${formatNumber(cost)} in the ${model} model, ${bound}`,
    ...(codeCost ? [`all added code: time ${formatNumber(codeCost.time)}, ${formatNumber(codeCost.bytes)} bytes`] : []),
    ...(savedRegisters.length > 0 ? [`saves ${savedRegisters.join(' ')}`] : []),
  ].join(' · ');
}

export function renderSpillRow(view: View, spill: SpillDetail): HTMLElement {
  const { detail } = view;
  // It tells the values of one variable apart.
  const line = lineName(
    detail,
    detail.source?.lineOfRow[rowOfPoint(detail, detail.values[spill.value][2][0] ?? 0)] ?? -1,
  );
  return element('div', '', [
    span('name short', valueName(view, spill.value)),
    span('name dim', [line, spillCode(spill)].filter(Boolean).join(': ')),
    span('figure', formatNumber(spill.cost)),
  ]);
}

export function renderReasonRow({ detail, value }: View, { peak, block }: Reason): HTMLElement {
  const { wanted, limit } = detail.banks[detail.values[value][1]];
  const row = rowOfPoint(detail, peak);
  const [kind, , word] = detail.rows[row];
  const place = lineName(detail, detail.source?.lineOfRow[row] ?? -1) || detail.blocks[block].name;
  return element('div', '', [
    span('name', `${place}: ${isOwnInstruction(kind) ? detail.words[word] : 'entry'}`),
    span('over', `${wanted[peak]} of ${limit}`),
    span('figure', `×${formatNumber(detail.blocks[block].frequency)}`),
  ]);
}

function explainUnnamed(detail: FunctionDetail, value: number): string {
  const use = detail.rows.findIndex(
    ([kind, , , definitions, values]) => isOwnInstruction(kind) && values.includes(value, definitions),
  );
  const origins = listOrigins(detail, [value]);
  const line = lineName(detail, detail.source?.lineOfRow[use] ?? -1);
  const facts = [origins && `comes from ${origins}`, line && `is used at ${line}`].filter(Boolean);
  return `No variable is known for it${facts.length > 0 ? `; it ${facts.join(' and ')}` : ''}.`;
}

/** Where a value without a name comes from, and who had the registers where it was most often forced out. */
function explainInSource({ detail, value }: View): string[] {
  const { source, values } = detail;
  if (!source || value < 0 || values[value][2].length === 0) return [];
  const lineAt = (point: number): string => lineName(detail, source.lineOfRow[rowOfPoint(detail, point)]);
  const sentences = source.variables[value] === undefined ? [explainUnnamed(detail, value)] : [];
  const reason = chiefReason(detail, value);
  if (!reason) return sentences;
  const { peak, block } = reason;
  const loop = loopName(detail, block);
  const place = loop ? `In ${loop}` : lineAt(peak) ? `At ${lineAt(peak)}` : 'There';
  const [holders, rest] = describeHolders(detail, values[value][1], peak);
  return [...sentences, `${place} the registers were held by ${holders}${rest}.`];
}

/** The question about the chosen value, and its answer. */
export function explainValue(view: View): [string, string] {
  const [question, answer] = explainInCode(view);
  return [question, [...explainInSource(view), answer].join(' ')];
}

function explainInCode(view: View): [string, string] {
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
