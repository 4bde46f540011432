import { shape } from './dom.js';
import type { View } from './view.js';

const HEIGHT = 100;
const MAX_COLUMNS = 800;

/** Pressure from the first point to the last, with the chosen value's forcing points below it. */
export function drawOverview(drawing: Element, view: View, cursor: number): void {
  const { pointCount, banks } = view.detail;
  const bank = banks[view.bank];
  drawing.setAttribute('viewBox', `0 0 ${pointCount} ${HEIGHT + 14}`);
  drawing.replaceChildren();
  if (!bank) return;
  const step = Math.ceil(pointCount / MAX_COLUMNS);
  const heightOf = (registers: number): number => HEIGHT - (HEIGHT * registers) / view.scale;
  const area = (className: string, pressure: readonly number[], ceiling: number): SVGElement => {
    let d = `M0 ${HEIGHT}`;
    for (let point = 0; point < pointCount; point += step)
      d += `V${heightOf(Math.min(ceiling, Math.max(...pressure.slice(point, point + step))))}h${step}`;
    return shape('path', className, { d: `${d}V${HEIGHT}z` });
  };
  const marks = view.reasons.map(({ from, to }) => `M${from} ${HEIGHT + 4}h${Math.max(to - from, step)}v10H${from}z`);
  drawing.append(
    area('excess', bank.wanted, Infinity),
    area('spilled', bank.wanted, bank.limit),
    area('held', bank.held, Infinity),
    shape('path', 'forced', { d: marks.join('') }),
    shape('path', 'limit', { d: `M0 ${heightOf(bank.limit)}h${pointCount}` }),
    shape('path', 'cursor', { d: `M${cursor + 0.5} 0v${HEIGHT + 14}` }),
  );
}
