import type { Slot, SlotInfo } from '@spillway/ir';
import type { TextListing } from '../parse/listing.js';
import { keepLocalBlock, protectorOf, readStackObjects, type StackObject } from './local-block.js';

/** The allocation's slots as stack objects. */
export class Slots {
  private readonly objects: readonly StackObject[];
  private readonly firstId: number;

  constructor(
    private readonly listing: TextListing,
    readonly infos: readonly SlotInfo[],
  ) {
    this.objects = readStackObjects(listing.header.text('stack'));
    this.firstId = this.objects.reduce((free, { id }) => Math.max(free, id + 1), 0);
  }

  name(slot: Slot): string {
    return `%stack.${this.firstId + slot}`;
  }

  /** A larger alignment would make llc realign the frame, through a register that is no longer free. */
  alignment(slot: Slot): number {
    return Math.min(this.infos[slot].alignment, this.listing.frame.stackAlignment);
  }

  /** llc lays objects out from the top of the frame down, in this order. The most used slots go nearest their base. */
  printSection(): string {
    const { header, frame } = this.listing;
    const objects = keepLocalBlock(this.listing, this.objects, this.firstId + this.infos.length);
    const slots = this.infos.map(
      ({ size }, slot) =>
        `  - { id: ${this.firstId + slot}, type: spill-slot, size: ${size}, alignment: ${this.alignment(slot)} }\n`,
    );
    // No slot may lie between an array and the canary.
    const slotsFirst = frame.isAddressedFromTop && protectorOf(header) === undefined;
    const list = slotsFirst ? slots.join('') + objects : objects + slots.reverse().join('');
    return list && `stack:\n${list}`;
  }
}
