import type { FunctionDetail, Heading } from '../src/detail.js';
import { blockOfRow, findReasons, pointOfRow, rowOfPoint } from '../src/questions.js';
import { BLOCK_ROW_HEIGHT, BlockGraph } from './blocks.js';
import { codeCells, LANE_WIDTH, renderCodeRow, renderLanes, ROW_HEIGHT } from './code.js';
import { byId, element, span } from './dom.js';
import { describeFunction, explainPoint, explainValue, renderReasonRow, renderSpillRow } from './explain.js';
import { layOutLanes } from './lanes.js';
import { List } from './list.js';
import { drawOverview } from './overview.js';
import { renderSourceRow, SourceRows } from './source.js';
import type { View } from './view.js';

/** Everything that shows the chosen function, and what each choice in it leads to. */
export class FunctionPane {
  private view!: View;
  private graph!: BlockGraph;
  private sourceRows = new SourceRows(undefined);
  private point = 0;

  readonly source = new List(byId('source'), {
    rowHeight: ROW_HEIGHT,
    header: element('div', 'columns', [
      span('text', 'Source'),
      span('cost', 'Spill cost'),
      span('pressure', 'Pressure'),
    ]),
    renderRow: (index) => renderSourceRow(this.view, this.sourceRows, index),
    onChoose: (index) => this.goToLine(index),
  });
  readonly code = new List(byId('code'), {
    rowHeight: ROW_HEIGHT,
    header: element('div', 'columns', [
      span('before', 'Before, in SSA form'),
      span('after', 'After'),
      span('pressure', 'Pressure'),
      span('', 'Live ranges'),
    ]),
    renderRow: (row) => renderCodeRow(this.view, row),
    renderOverlay: (first, end) => renderLanes(this.view, first, end),
    onChoose: (row) => this.goToRow(row),
  });
  readonly values = new List(byId('values'), {
    rowHeight: 22,
    renderRow: (rank) => renderSpillRow(this.view, this.view.detail.spills[rank]),
    onChoose: (rank) => this.visitValue(this.view.detail.spills[rank].value),
  });
  readonly reasons = new List(byId('reasons'), {
    rowHeight: 22,
    renderRow: (rank) => renderReasonRow(this.view, this.view.reasons[rank]),
    onChoose: (rank) => this.goToPoint(this.view.reasons[rank].peak),
  });
  readonly blocks: List = new List(byId('blocks'), {
    rowHeight: BLOCK_ROW_HEIGHT,
    renderRow: (block) => this.graph.renderRow(block),
    renderOverlay: (first, end) => this.graph.renderEdges(first, end, this.blocks.selected),
    onChoose: (block) => this.goToRow(this.view.detail.blocks[block].row),
  });

  constructor() {
    document.addEventListener('click', ({ target }) => {
      const token = (target as Element).closest('[data-value]');
      if (token) this.chooseValue(Number(token.getAttribute('data-value')));
    });
    const overview = byId('overview');
    overview.addEventListener('click', ({ clientX }) => {
      const { left, width } = overview.getBoundingClientRect();
      const { pointCount } = this.view.detail;
      this.goToPoint(Math.max(0, Math.min(pointCount - 1, Math.floor(((clientX - left) / width) * pointCount))));
    });
  }

  show(heading: Heading, detail: FunctionDetail): void {
    this.view = { detail, bank: 0, pieces: [], laneCount: 0, scale: 1, value: -1, reasons: [], line: -1 };
    this.sourceRows = new SourceRows(detail.source);
    this.source.box.hidden = this.sourceRows.count === 0;
    this.source.reset(this.sourceRows.count);
    this.graph = new BlockGraph(detail.blocks);
    this.point = 0;
    byId('function-name').textContent = heading.name;
    byId('function-facts').textContent = describeFunction(heading, detail);
    byId('values-note').textContent = `${detail.spills.length}, by cost`;
    this.code.reset(detail.rows.length);
    this.values.reset(detail.spills.length);
    this.blocks.reset(detail.blocks.length);
    const buttons = detail.banks.map(({ name, registers }, bank) => {
      const button = element('button', '', `${name}: ${registers} registers`);
      button.addEventListener('click', () => this.chooseBank(bank));
      return button;
    });
    byId('banks').replaceChildren(...buttons);
    this.setBank(0);
    this.visitValue(detail.spills[0]?.value ?? -1);
  }

  nextBank(): void {
    const { bank, detail } = this.view;
    if (detail.banks.length > 1) this.chooseBank((bank + 1) % detail.banks.length);
  }

  /** Chooses the live value in the next column to the right or to the left. */
  stepValue(step: 1 | -1): void {
    const { point, view } = this;
    const live = view.pieces.filter(({ from, to }) => from <= point && point < to).sort((a, b) => a.lane - b.lane);
    const at = live.findIndex(({ value }) => value === view.value);
    const next = live.at(at < 0 ? Math.min(step, 0) : (at + step) % live.length);
    if (next) this.chooseValue(next.value);
  }

  stepReason(step: 1 | -1): void {
    const { selected, count } = this.reasons;
    this.reasons.choose(selected < 0 ? 0 : (selected + step + count) % count);
  }

  private chooseBank(bank: number): void {
    this.setBank(bank);
    this.goToRow(this.code.selected);
  }

  private setBank(bank: number): void {
    const { view } = this;
    const { wanted = [], registers = 1 } = view.detail.banks[bank] ?? {};
    const scale = wanted.reduce((a, b) => Math.max(a, b), registers);
    Object.assign(view, { bank, scale }, layOutLanes(view.detail, bank));
    this.code.box.style.setProperty('--lanes', `${(view.laneCount + 1) * LANE_WIDTH}px`);
    byId('banks')
      .querySelectorAll('button')
      .forEach((button, index) => (button.ariaPressed = String(index === bank)));
  }

  private chooseValue(value: number): void {
    const { view } = this;
    const { values, spills } = view.detail;
    view.value = value;
    view.reasons = value < 0 ? [] : findReasons(view.detail, value);
    if (value >= 0 && values[value][1] !== view.bank) this.setBank(values[value][1]);
    [byId('question').textContent, byId('answer').textContent] = explainValue(view);
    this.values.select(spills.findIndex((spill) => spill.value === value));
    this.reasons.reset(view.reasons.length);
    this.reasons.paint();
    this.code.paint();
    this.source.paint();
    this.revealChosenLane();
    this.showPoint();
  }

  /** Under high pressure the lanes are wider than the window. */
  private revealChosenLane(): void {
    const { box } = this.code;
    const lane = box.querySelector('.range.chosen')?.getBoundingClientRect();
    const overhang = lane ? lane.right + LANE_WIDTH - box.getBoundingClientRect().left - box.clientWidth : 0;
    if (overhang > 0) box.scrollLeft += overhang;
  }

  /** Chooses a value and goes to what best explains it. */
  private visitValue(value: number): void {
    this.chooseValue(value);
    if (this.view.reasons.length > 0) this.reasons.choose(0);
    else this.goToPoint(this.view.detail.values[value]?.[2][0] ?? 0);
  }

  private goToLine(index: number): void {
    const row = this.sourceRows.lineAt(index)?.row ?? -1;
    if (row >= 0) this.goToRow(row);
    // The code may have been inlined from another line.
    this.source.select(index);
  }

  private goToPoint(point: number): void {
    this.goToRow(rowOfPoint(this.view.detail, point), point);
  }

  private goToRow(row: number, point?: number): void {
    const { detail, bank } = this.view;
    const own = detail.banks[bank] && pointOfRow(detail, detail.banks[bank], row);
    const block = blockOfRow(detail, row);
    // A phi or an edit stands between two points. The one before it is always in the same block.
    this.point = point ?? own ?? Math.max(0, detail.rows[row][1] - 1);
    this.view.line = detail.source?.lineOfRow[row] ?? -1;
    this.source.select(this.sourceRows.indexOf(this.view.line));
    this.code.select(row);
    this.revealChosenLane();
    this.blocks.select(block);
    this.showPoint();
  }

  private showPoint(): void {
    const { view, point } = this;
    drawOverview(byId('overview'), view, point);
    byId('line').replaceChildren(...codeCells(view, Math.max(0, this.code.selected)));
    byId('point').replaceChildren(...(view.detail.banks.length > 0 ? explainPoint(view, point) : []));
  }
}
