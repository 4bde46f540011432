import { IntList, ints } from '@spillway/arrays';
import { locateValues } from '@spillway/checker';
import {
  InstructionFate,
  InstructionFlag,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  type Allocation,
  type Block,
  type Instruction,
  type Location,
  type MachineFunction,
  type Value,
} from '@spillway/ir';
import type { Lowered } from '../lower/lower.js';

/** How many removed instructions `justDefined` looks past. */
const MAX_SKIPPED = 32;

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
    locateValues(fn, listing.target, allocation, values, (instruction, changed, locationOf) => {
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

/** The register of a single value, before the edits of `next`, if the last code that ran has put it there. */
export function justDefined(
  fn: MachineFunction,
  allocation: Allocation,
  values: readonly Value[],
  block: Block,
  next: Instruction,
): Location[] | undefined {
  let [value] = values;
  for (
    let last = next - 1;
    values.length === 1 && last >= Math.max(fn.instructionStart[block], next - MAX_SKIPPED);
    last--
  ) {
    const isRemoved = allocation.instructionFates[last] === InstructionFate.Removed;
    for (let operand = fn.operandStart[last]; operand < fn.operandStart[last + 1]; operand++) {
      if ((fn.operandFlags[operand] & OperandFlag.Def) === 0 || fn.operandValue[operand] !== value) continue;
      const location = allocation.operandLocations[operand];
      if (!isRemoved) return locationKind(location) === LocationKind.Register ? [location] : undefined;
      value = fn.instructionFlags[last] & InstructionFlag.Copy ? fn.operandValue[operand + 1] : NONE;
    }
    if (!isRemoved || allocation.editStart[last] < allocation.editStart[last + 1]) break;
  }
  return undefined;
}
