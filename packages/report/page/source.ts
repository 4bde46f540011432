/** The source, with each line's spill cost and pressure. */
import type { LineDetail, SourceDetail } from '../src/detail.js';
import { formatNumber } from '../src/wording.js';
import { pressureCell } from './code.js';
import { element, span } from './dom.js';
import type { View } from './view.js';

/** The lines, with a heading before each run of them. */
export class SourceRows {
  readonly highestCost: number;
  /** -1 for the heading of what follows. */
  private readonly lineOfIndex: number[] = [];
  private readonly indexOfLine: number[] = [];
  private readonly lines: readonly LineDetail[];

  constructor(source: SourceDetail | undefined) {
    const lines = (this.lines = source?.lines ?? []);
    lines.forEach(({ file, number }, line) => {
      if (lines[line - 1]?.file !== file || lines[line - 1].number !== number - 1) this.lineOfIndex.push(-1);
      this.indexOfLine.push(this.lineOfIndex.push(line) - 1);
    });
    this.highestCost = lines.reduce((highest, { cost }) => Math.max(highest, cost), 0);
  }

  get count(): number {
    return this.lineOfIndex.length;
  }

  lineAt(index: number): LineDetail | undefined {
    return this.lines[this.lineOfIndex[index]];
  }

  indexOf(line: number): number {
    return this.indexOfLine[line] ?? -1;
  }
}

/** The text, with the words that spell the variable marked. */
function marked(text: string, variable: string | undefined): (Node | string)[] {
  return text.split(/([\p{L}\p{N}_$]+)/u).map((word) => (word === variable ? element('mark', '', word) : word));
}

export function renderSourceRow(view: View, rows: SourceRows, index: number): HTMLElement {
  const { files, variables } = view.detail.source!;
  const line = rows.lineAt(index);
  if (!line) {
    const { file, text } = rows.lineAt(index + 1)!;
    return element('div', 'block', [span('text dim', files[file] + (text === undefined ? ' (text not found)' : ''))]);
  }
  const text = span('text', marked(line.text ?? '', variables[view.value]));
  text.title = line.text ?? '';
  const cost = span('cost', line.cost > 0 ? formatNumber(line.cost) : '');
  cost.style.setProperty('--share', `${line.cost > 0 ? (100 * line.cost) / rows.highestCost : 0}%`);
  return element('div', '', [
    span('number', String(line.number)),
    text,
    cost,
    pressureCell(view, line.peaks[view.bank]),
  ]);
}
