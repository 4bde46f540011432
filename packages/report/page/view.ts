import type { FunctionDetail } from '../src/detail.js';
import type { Reason } from '../src/questions.js';
import { span } from './dom.js';
import type { Piece } from './lanes.js';

/** What is shown and what is chosen in it. */
export interface View {
  readonly detail: FunctionDetail;
  bank: number;
  pieces: readonly Piece[];
  laneCount: number;
  /** The most registers that the bank has, or that any point wants of it. */
  scale: number;
  /** -1 for none. */
  value: number;
  reasons: readonly Reason[];
  /** The source line of the current row, or -1. */
  line: number;
}

export function valueName({ detail }: View, value: number): string {
  return value < 0 ? 'undef' : (detail.source?.variables[value] ?? `%${detail.values[value][0]}`);
}

/** Text that stands for a value, and chooses it on a click. */
export function valueToken(view: View, value: number, text: string = valueName(view, value)): HTMLElement {
  if (value < 0) return span('dim', text);
  const token = span('value', text);
  token.classList.toggle('is-spilled', view.detail.values[value][3] !== undefined);
  token.classList.toggle('chosen', value === view.value);
  token.title = `%${view.detail.values[value][0]}`;
  token.dataset.value = String(value);
  return token;
}
