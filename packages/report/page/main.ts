import type { FunctionDetail, PageIndex } from '../src/detail.js';
import { baseName, counted, formatNumber } from '../src/wording.js';
import { byId } from './dom.js';
import { renderFunctionRow } from './explain.js';
import { FunctionPane } from './function-pane.js';
import { List } from './list.js';

const { title, subtitle, functions }: PageIndex = JSON.parse(byId('index').textContent);
const filter = byId('filter') as HTMLInputElement;
const pane = new FunctionPane();
/** The ranks that pass the filter. */
let matches: number[] = [];

const list = new List(byId('functions'), {
  rowHeight: 40,
  renderRow: (index) => renderFunctionRow(functions[matches[index]], functions[0].cost),
  onChoose(index) {
    const detail: FunctionDetail = JSON.parse(byId(`detail-${matches[index]}`).textContent);
    pane.show(functions[matches[index]], detail);
  },
});

function applyFilter(): void {
  const wanted = filter.value.toLowerCase();
  matches = functions.flatMap(({ name, file = '' }, rank) =>
    [name, baseName(file)].some((text) => text.toLowerCase().includes(wanted)) ? [rank] : [],
  );
  list.reset(matches.length);
  list.choose(0);
}

const shortcuts: Record<string, (() => void) | undefined> = {
  '/': () => filter.select(),
  f: () => list.box.focus(),
  s: () => pane.source.box.focus(),
  c: () => pane.code.box.focus(),
  v: () => pane.values.box.focus(),
  w: () => pane.reasons.box.focus(),
  b: () => pane.blocks.box.focus(),
  n: () => pane.stepReason(1),
  p: () => pane.stepReason(-1),
  r: () => pane.nextBank(),
  ArrowRight: () => pane.stepValue(1),
  ArrowLeft: () => pane.stepValue(-1),
};

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const leavesFilter = ['Enter', 'Escape', 'ArrowDown'].includes(event.key);
  const action = event.target === filter ? (leavesFilter ? shortcuts.f : undefined) : shortcuts[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

document.body.classList.toggle('framed', window.top !== window && functions.length === 1);
const totalCost = functions.reduce((total, { cost }) => total + cost, 0);
const totals = [counted(functions.length, 'function'), `spill cost ${formatNumber(totalCost)}`];
document.title = `${title} · Spillway`;
byId('title').textContent = title;
byId('subtitle').textContent = (subtitle ? [subtitle, ...totals] : totals).join(' · ');
if (functions.length > 0) {
  filter.addEventListener('input', applyFilter);
  document.addEventListener('keydown', onKey);
  applyFilter();
  // In a frame, the keyboard belongs to the page around it.
  if (window.top === window) list.box.focus();
} else {
  byId('function-name').textContent = 'The input has no functions.';
  byId('overview').remove();
}
