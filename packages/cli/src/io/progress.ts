import { printable } from './columns.js';

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** One line on a terminal's standard error, which appears only once a run has proved long. */
export class Progress {
  private nextDraw = performance.now() + QUIET_MILLISECONDS;
  private visible = false;
  private readonly enabled = process.stderr.isTTY && process.env.TERM !== 'dumb';

  constructor(private readonly total: number) {}

  show(done: number, name: string): void {
    if (!this.enabled || performance.now() < this.nextDraw) return;
    this.nextDraw = performance.now() + REDRAW_MILLISECONDS;
    this.visible = true;
    const line = `spillway: ${done} of ${this.total} functions, ${printable(name)}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  clear(): void {
    if (this.visible) process.stderr.write(CLEAR_LINE);
    this.visible = false;
  }
}
