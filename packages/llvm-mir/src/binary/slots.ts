import type { Slot, SlotInfo } from '@spillway/ir';
import type { Frame } from '../listing.js';
import { Command, type Commands } from './commands.js';

/** The plugin's numbers for the allocation's slots. */
export class SlotNumbers {
  private readonly numbers: number[] = [];
  private count = 0;

  /** LLVM lays objects out from the top of the frame down, as they were made. The most used go nearest their base. */
  constructor(
    private readonly commands: Commands,
    private readonly frame: Frame,
    slots: readonly SlotInfo[],
    isInMemory: (slot: Slot) => boolean,
  ) {
    const order = [...slots.keys()].filter(isInMemory);
    for (const slot of frame.isAddressedFromTop ? order : order.reverse()) this.numbers[slot] = this.add(slots[slot]);
  }

  of(slot: Slot): number {
    return this.numbers[slot];
  }

  add({ size, alignment }: SlotInfo): number {
    this.commands.add(Command.NewSlot, size, Math.min(alignment, this.frame.stackAlignment));
    return this.count++;
  }
}
