import type { Slot, SlotInfo } from '@spillway/ir';
import type { Listing } from '../parse/listing.js';

/** The allocation's slots as stack objects. */
export class Slots {
  private readonly firstId: number;

  constructor(
    private readonly listing: Listing,
    readonly infos: readonly SlotInfo[],
  ) {
    let firstId = 0;
    for (const [, id] of listing.header.text('stack').matchAll(/[{\s]id:\s*(\d+)/g))
      firstId = Math.max(firstId, Number(id) + 1);
    this.firstId = firstId;
  }

  name(slot: Slot): string {
    return `%stack.${this.firstId + slot}`;
  }

  /** llc lays objects out from the top of the frame down, in this order. The most used slots go nearest their base. */
  printSection(): string {
    const { header, frame } = this.listing;
    const section = header.text('stack');
    if (this.infos.length === 0) return section;
    const objects = /^stack:\s*(\[\s*\]|$)/.test(section) ? '' : section.slice(section.indexOf('\n') + 1);
    const indent = /^ *(?=-)/m.exec(objects)?.[0] ?? '  ';
    const slots = this.infos.map(({ size, alignment }, slot) => {
      // A larger alignment would make llc realign the frame, through a register that is no longer free.
      const granted = Math.min(alignment, frame.stackAlignment);
      return `${indent}- { id: ${this.firstId + slot}, type: spill-slot, size: ${size}, alignment: ${granted} }\n`;
    });
    return `stack:\n${frame.isAddressedFromTop ? slots.join('') + objects : objects + slots.reverse().join('')}`;
  }
}
