import { locateValues } from '@spillway/checker';
import { NONE, type Allocation, type Instruction, type Location, type Value } from '@spillway/ir';
import { IntList, ints } from '@spillway/ir/internal';
import type { Lowered } from '../lower/lower.js';

/** The checker's account of where some values are, recorded so that any block can be walked again. */
export class ValueLocations {
  private readonly changeStart: Int32Array;
  private readonly changeEnd: Int32Array;
  /** Pairs of a value and its new location. */
  private readonly changes = new IntList();
  private readonly current = new Map<Value, Location>();

  constructor({ fn, listing }: Lowered, allocation: Allocation, values: ReadonlySet<Value>) {
    this.changeStart = ints(fn.instructionCount);
    this.changeEnd = ints(fn.instructionCount);
    if (values.size === 0) return;
    locateValues(fn, listing.machine.table, allocation, values, (instruction, changed, locationOf) => {
      this.changeStart[instruction] = this.changes.length;
      for (const value of changed) {
        this.changes.push(value);
        this.changes.push(locationOf(value));
      }
      this.changeEnd[instruction] = this.changes.length;
    });
  }

  forget(): void {
    this.current.clear();
  }

  /** Moves on to the point after the instruction's edits, and tells whether anything has changed. */
  advanceTo(instruction: Instruction): boolean {
    const { items } = this.changes;
    for (let at = this.changeStart[instruction]; at < this.changeEnd[instruction]; at += 2) {
      this.current.set(items[at], items[at + 1]);
    }
    return this.changeStart[instruction] < this.changeEnd[instruction];
  }

  /** Undefined unless each of the values is somewhere. */
  of(values: readonly Value[]): Location[] | undefined {
    const locations = values.map((value) => this.current.get(value) ?? NONE);
    return locations.includes(NONE) ? undefined : locations;
  }
}
