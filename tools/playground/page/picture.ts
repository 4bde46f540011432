/** A spill problem in the report's manner: points down the page, and a lane for each live range. */
import { element, span } from '../../../packages/report/page/dom.js';
import type { Picture } from './messages.js';

const MOST_CELLS = 40_000;

export function renderPicture({ registers, points, variables }: Picture): HTMLElement {
  if (points.length * variables.length > MOST_CELLS) return element('p', 'dim', 'The problem is too large to draw.');
  const heads = variables.map(({ name, weight, isSpilled }) =>
    element('th', isSpilled ? 'is-spilled' : '', [name, element('div', 'dim', String(weight))]),
  );
  const lanes = variables.map(({ live, chads, isSpilled }) => ({
    live: new Set(live),
    chads: new Set(chads),
    isSpilled,
  }));
  const pressure = (count: number): HTMLElement => element('td', count > registers ? 'over' : '', String(count));
  const rows = points.map(({ parent, before, after }, point) => {
    const cells = lanes.map(({ live, chads, isSpilled }) => {
      if (!live.has(point)) return element('td', '');
      return element(
        'td',
        isSpilled && !chads.has(point) ? 'lane dropped' : 'lane kept',
        chads.has(point) ? [span('chad', '○')] : [],
      );
    });
    const branches = parent !== null && parent !== point - 1;
    return element('tr', branches ? 'branch' : '', [
      element('th', '', branches ? `${point} (under ${parent})` : String(point)),
      pressure(before),
      pressure(after),
      ...cells,
    ]);
  });
  const labels = ['Point', 'Pressure', 'With spills'].map((label) => element('th', 'dim', label));
  const legend = `A thick line is in a register, a dashed one is spilled, and ○ is a chad. Weights are under the names. Registers: ${registers}.`;
  return element('div', '', [
    element('table', '', [element('tr', '', [...labels, ...heads]), ...rows]),
    element('p', 'dim', legend),
  ]);
}
