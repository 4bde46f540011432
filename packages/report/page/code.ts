/** The listing: code before and after, pressure, and the live ranges drawn beside them. */
import { RowKind, type Row } from '../src/detail.js';
import { blockOfRow, pairsOf, pointOfRow } from '../src/questions.js';
import { formatNumber } from '../src/wording.js';
import { element, separated, shape, span } from './dom.js';
import { heightOfPoint, type Piece } from './lanes.js';
import { valueName, valueToken, type View } from './view.js';

export const ROW_HEIGHT = 20;
export const LANE_WIDTH = 9;

const EDIT_CLASSES: Partial<Record<RowKind, string>> = {
  [RowKind.Move]: 'edit move',
  [RowKind.Store]: 'edit store',
  [RowKind.Reload]: 'edit reload',
  [RowKind.Rematerialize]: 'edit recompute',
};

function instructionCell(view: View, row: Row, operands: readonly (Node | string)[], className: string): HTMLElement {
  const [, , word, definitions, , , note] = row;
  const { words } = view.detail;
  const cell = span(className, [
    ...separated(operands.slice(0, definitions), ', '),
    definitions > 0 ? ' = ' : '',
    span('opcode', words[word]),
    operands.length > definitions ? ' ' : '',
    ...separated(operands.slice(definitions), ', '),
    note === undefined ? '' : span('note', words[note]),
  ]);
  cell.title = cell.textContent;
  return cell;
}

function blockCell({ detail }: View, row: number): HTMLElement {
  const { name, frequency, loopDepth, dominator, successors } = detail.blocks[blockOfRow(detail, row)];
  const facts = [`×${formatNumber(frequency)}`];
  if (loopDepth > 0) facts.push(`loop depth ${loopDepth}`);
  if (dominator >= 0) facts.push(`dominated by ${detail.blocks[dominator].name}`);
  if (successors.length > 0) facts.push(`→ ${successors.map((next) => detail.blocks[next].name).join(', ')}`);
  return span('wide', [element('b', '', name), span('note', facts.join(' · '))]);
}

export function pressureCell(view: View, point: number | undefined): HTMLElement {
  const bank = view.detail.banks[view.bank];
  if (point === undefined) return span('pressure');
  const bar = (className: string, registers: number): HTMLElement => {
    const made = span(className);
    made.style.width = `${(100 * registers) / view.scale}%`;
    return made;
  };
  const wanted = bank.wanted[point];
  const bars = [
    bar('excess', wanted),
    bar('spilled', Math.min(wanted, bank.limit)),
    bar('held', bank.held[point]),
    bar('limit', bank.limit),
  ];
  return span('pressure', [span(wanted > bank.limit ? 'count over' : 'count', String(wanted)), span('bars', bars)]);
}

export function codeCells(view: View, index: number): HTMLElement[] {
  const { rows, words } = view.detail;
  const row = rows[index];
  const [kind, , word, , values, places] = row;
  if (kind === RowKind.Block) return [blockCell(view, index)];
  if (kind === RowKind.Edge) return [span('before'), span('after dim', `on the edge to ${words[word]}:`)];
  if (EDIT_CLASSES[kind]) {
    const ends = places.map((place) => words[place]);
    const after = instructionCell(view, row, ends, `after ${EDIT_CLASSES[kind]}`);
    if (values.length > 0) after.append(span('note', [valueToken(view, values[0])]));
    return [span('before'), after];
  }
  const names = values.map((value) => valueToken(view, value));
  const locations = places.map((place, at) => valueToken(view, values[at], words[place]));
  return [
    instructionCell(view, row, names, 'before'),
    kind === RowKind.Instruction ? instructionCell(view, row, locations, 'after') : span('after'),
  ];
}

export function renderCodeRow(view: View, index: number): HTMLElement {
  const isBlock = view.detail.rows[index][0] === RowKind.Block;
  const { banks, source } = view.detail;
  const point = banks[view.bank] && pointOfRow(view.detail, banks[view.bank], index);
  const row = element('div', isBlock ? 'block' : '', [...codeCells(view, index), pressureCell(view, point)]);
  row.classList.toggle('of-line', !isBlock && view.line >= 0 && source?.lineOfRow[index] === view.line);
  return row;
}

function referenceMark(row: Row, isDefinition: boolean, x: number, index: number): SVGElement {
  const top = index * ROW_HEIGHT;
  if (EDIT_CLASSES[row[0]]) return shape('path', EDIT_CLASSES[row[0]]!, { d: `M${x} ${top + 5}l4 5l-4 5l-4 -5z` });
  const cy = top + ROW_HEIGHT * (isDefinition ? 0.75 : 0.25);
  return shape('circle', isDefinition ? 'definition' : 'use', { cx: x, cy, r: 3 });
}

function drawPiece(view: View, piece: Piece, first: number, end: number, references: readonly number[]): SVGElement {
  const { detail } = view;
  const { value, lane } = piece;
  const x = (lane + 1) * LANE_WIDTH;
  const group = shape('g', value === view.value ? 'range chosen' : 'range', { 'data-value': value });
  const draw = (className: string, from: number, to: number): void => {
    if (to <= piece.from || from >= piece.to) return;
    const top = Math.max(first, heightOfPoint(detail, Math.max(from, piece.from)));
    const bottom = Math.min(end, heightOfPoint(detail, Math.min(to, piece.to)));
    if (top < bottom) group.append(shape('path', className, { d: `M${x} ${top * ROW_HEIGHT}V${bottom * ROW_HEIGHT}` }));
  };
  group.appendChild(shape('title', '')).textContent = valueName(view, value);
  draw('halo', piece.from, piece.to);
  let inRegisterFrom = piece.from;
  for (const [from, to] of pairsOf(detail.values[value][3])) {
    draw('held', inRegisterFrom, from);
    draw('spilled', from, to);
    inRegisterFrom = to;
  }
  draw('held', inRegisterFrom, piece.to);
  if (value === view.value) for (const { from, to } of view.reasons) draw('forced', from, to);
  const [top, bottom] = [heightOfPoint(detail, piece.from), heightOfPoint(detail, piece.to)];
  for (const index of references) {
    const row = detail.rows[index];
    if (index + 1 > top && index < bottom) group.append(referenceMark(row, row[4].indexOf(value) < row[3], x, index));
  }
  return group;
}

export function renderLanes(view: View, first: number, end: number): Element {
  const { rows, pointCount } = view.detail;
  const references = new Map<number, number[]>();
  for (let index = first; index < end; index++) {
    const [kind, , , , values] = rows[index];
    // A phi's inputs are read at the end of other blocks.
    for (const value of new Set(kind === RowKind.Phi ? values.slice(0, 1) : values))
      references.set(value, [...(references.get(value) ?? []), index]);
  }
  const drawing = shape('svg', 'overlay lanes', { 'aria-hidden': 'true' });
  const [from, to] = [rows[first][1], rows[end]?.[1] ?? pointCount];
  for (const piece of view.pieces) {
    if (piece.from <= to && piece.to >= from)
      drawing.append(drawPiece(view, piece, first, end, references.get(piece.value) ?? []));
  }
  return drawing;
}
