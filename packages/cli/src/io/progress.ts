import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { printable } from './columns.js';

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = '\r\x1b[K';
/** By its descriptor, since a worker's stream knows of no terminal, and waits while the thread is busy. */
const STANDARD_ERROR = 2;

function draw(text: string): void {
  try {
    writeSync(STANDARD_ERROR, text);
  } catch {
    // A terminal that has gone is no reason to lose the run.
  }
}

/** One line on a terminal's standard error, which appears only once a run has proved long. */
export class Progress {
  private nextDraw = performance.now() + QUIET_MILLISECONDS;
  private visible = false;
  private readonly enabled = isatty(STANDARD_ERROR) && process.env.TERM !== 'dumb';

  constructor(private readonly total: number) {}

  show(done: number, name: string): void {
    if (!this.enabled || performance.now() < this.nextDraw) return;
    this.nextDraw = performance.now() + REDRAW_MILLISECONDS;
    this.visible = true;
    const line = `spillway: ${done} of ${this.total} functions, ${printable(name)}`;
    draw(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  clear(): void {
    if (this.visible) draw(CLEAR_LINE);
    this.visible = false;
  }
}
