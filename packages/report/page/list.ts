import { element } from './dom.js';

export interface ListOptions {
  readonly rowHeight: number;
  /** Stays at the top, and is one row high. */
  readonly header?: HTMLElement;
  renderRow(index: number): HTMLElement;
  /** A drawing over the rows from `first` up to `end`, in the coordinates of the whole list. */
  renderOverlay?(first: number, end: number): Element;
  /** The user chose a row, by key or by click. */
  onChoose(index: number): void;
}

/** A list box that has elements only for the rows in view. */
export class List {
  selected = -1;
  count = 0;
  private readonly content = element('div', 'content');
  private paintedTop = 0;

  constructor(
    readonly box: HTMLElement,
    private readonly options: ListOptions,
  ) {
    box.tabIndex = 0;
    box.role = 'listbox';
    box.style.setProperty('--row', `${options.rowHeight}px`);
    if (options.header) box.append(options.header);
    box.append(this.content);
    box.addEventListener('scroll', () => box.scrollTop !== this.paintedTop && this.paint());
    box.addEventListener('keydown', (event) => this.onKey(event));
    this.content.addEventListener('click', ({ clientY }) =>
      this.choose(Math.floor((clientY - this.content.getBoundingClientRect().top) / options.rowHeight)),
    );
    new ResizeObserver(() => this.paint()).observe(box);
  }

  private get viewHeight(): number {
    return this.box.clientHeight - (this.options.header ? this.options.rowHeight : 0);
  }

  /** Starts again with nothing selected. */
  reset(count: number): void {
    this.count = count;
    this.selected = -1;
    this.content.replaceChildren();
    this.content.style.height = `${count * this.options.rowHeight}px`;
    this.box.removeAttribute('aria-activedescendant');
    this.box.scrollTo(0, 0);
  }

  /** Selects a row, or none with -1, and brings it into view: by a step if it is near, else to the middle. */
  select(index: number): void {
    const { box, viewHeight } = this;
    const { rowHeight } = this.options;
    this.selected = index;
    const top = index * rowHeight;
    const nearest = Math.min(top, Math.max(box.scrollTop, top + rowHeight - viewHeight));
    const isNear = Math.abs(nearest - box.scrollTop) <= rowHeight;
    if (index >= 0) box.scrollTop = isNear ? nearest : top - rowHeight * Math.floor(viewHeight / rowHeight / 2);
    this.paint();
  }

  choose(index: number): void {
    if (this.count === 0) return;
    this.select(Math.max(0, Math.min(this.count - 1, index)));
    this.options.onChoose(this.selected);
  }

  paint(): void {
    const { box, count, selected } = this;
    const { rowHeight, renderRow, renderOverlay } = this.options;
    const top = (this.paintedTop = box.scrollTop);
    const first = Math.max(0, Math.floor(top / rowHeight) - 4);
    const end = Math.min(count, Math.ceil((top + box.clientHeight) / rowHeight) + 4);
    const children: Element[] = [];
    box.removeAttribute('aria-activedescendant');
    for (let index = first; index < end; index++) {
      const row = renderRow(index);
      row.classList.add('row');
      row.style.top = `${index * rowHeight}px`;
      row.id = `${box.id}-${index}`;
      row.role = 'option';
      row.ariaSelected = String(index === selected);
      row.ariaPosInSet = String(index + 1);
      row.ariaSetSize = String(count);
      if (index === selected) box.setAttribute('aria-activedescendant', row.id);
      children.push(row);
    }
    if (renderOverlay && first < end) children.push(renderOverlay(first, end));
    this.content.replaceChildren(...children);
  }

  private onKey(event: KeyboardEvent): void {
    const page = Math.max(1, Math.floor(this.viewHeight / this.options.rowHeight) - 1);
    const steps: Record<string, number | undefined> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      Home: -Infinity,
      End: Infinity,
      Enter: 0,
    };
    const step = steps[event.key];
    if (step === undefined || event.altKey) return;
    event.preventDefault();
    this.choose(this.selected + step);
  }
}
