import { NONE, type MachineFunction, type Operand, type SlotInfo, type Target } from '@spillway/ir';

/**
 * The slots of operands on the stack. One that is not fixed holds its value only around its instruction, so the next
 * instruction's operands take it again.
 */
export class StackSlots {
  readonly slots: SlotInfo[] = [];
  readonly slotOf = new Map<Operand, number>();
  private readonly byKey = new Map<string, number>();

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
  ) {}

  /** `first` is the first operand of the instruction. */
  give(operand: Operand, first: Operand): void {
    const { fn, slots } = this;
    const fixed = fn.fixedSlotNames?.[fn.operandFixedSlot?.[operand] ?? NONE];
    const owner = Math.max(operand, fn.operandTie[operand]);
    const key = fixed === undefined ? String(fn.returnsTwice ? owner : owner - first) : `fixed ${fixed}`;
    const slot =
      this.byKey.get(key) ?? slots.push({ size: 0, alignment: 1, ...(fixed !== undefined && { fixed }) }) - 1;
    const value = fn.operandValue[operand];
    const own = this.target.classes[value === NONE ? fn.operandClass[operand] : fn.valueClass[value]];
    slots[slot] = {
      ...slots[slot],
      size: Math.max(slots[slot].size, own.size, fn.operandMemorySize?.[operand] ?? 0),
      alignment: Math.max(slots[slot].alignment, own.alignment, fn.operandMemoryAlignment?.[operand] ?? 0),
    };
    this.byKey.set(key, slot);
    this.slotOf.set(operand, slot);
  }
}
