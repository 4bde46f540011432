import type { Allocation } from '@spillway/ir';
import type { Lowered } from '../lower/lower.js';
import type { Slots } from './slots.js';

export class DebugValues {
  constructor(
    private readonly lowered: Lowered,
    _allocation: Allocation,
    _slots: Slots,
  ) {}

  print(line: number): string {
    const { lines, source } = this.lowered.listing;
    return source.text.slice(lines.start[line], lines.end[line]).replace(/%\d+[\w.:]*/g, '$$noreg');
  }
}
