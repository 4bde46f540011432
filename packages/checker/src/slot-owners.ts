import { ints } from '@spillway/arrays';
import { InstructionFlag, NONE, type Slot, type Value } from '@spillway/ir';
import { valueLabel } from '@spillway/ir/internal';
import { reject } from './errors.js';
import { inputOf, onlyDefinition, type Subject } from './subject.js';
import { MOST_UNITS } from './units.js';

/**
 * The graph does not show a call's second return, so a slot that looks free may still be needed. What can be checked
 * is that each slot serves one variable: values that are joined by copies, phis and ties.
 */
export class SlotOwners {
  private readonly leader: Int32Array;
  private readonly owner: Int32Array;

  constructor(private readonly subject: Subject) {
    const { fn, allocation } = subject;
    this.owner = ints(allocation.slots.length * MOST_UNITS).fill(NONE);
    this.leader = ints(fn.valueCount).map((_, value) => value);
    for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
      if (!(fn.instructionFlags[instruction] & InstructionFlag.Copy)) continue;
      this.join(fn.operandValue[onlyDefinition(fn, instruction)], inputOf(fn, instruction));
    }
    fn.operandTie.forEach((tie, operand) => {
      if (tie !== NONE) this.join(fn.operandValue[operand], fn.operandValue[tie]);
    });
    fn.phiValue.forEach((value, phi) => {
      for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
        this.join(value, fn.phiInputValue[input]);
      }
    });
  }

  /** `offset` is in units: a wide store may put away several narrow values at once. */
  record(slot: Slot, offset: number, value: Value): void {
    if (this.subject.allocation.slots[slot].fixed !== undefined) return;
    const owner = this.owner[slot * MOST_UNITS + offset];
    if (owner === NONE) this.owner[slot * MOST_UNITS + offset] = value;
    else if (this.find(owner) !== this.find(value)) {
      const { fn } = this.subject;
      const sharers = `${valueLabel(fn, owner)} and ${valueLabel(fn, value)}`;
      reject(fn, `slot${slot}`, `${sharers} share it, though a call in this function may return twice`);
    }
  }

  private join(a: Value, b: Value): void {
    if (a !== NONE && b !== NONE) this.leader[this.find(a)] = this.find(b);
  }

  private find(value: Value): Value {
    const { leader } = this;
    while (leader[value] !== value) value = leader[value] = leader[leader[value]];
    return value;
  }
}
