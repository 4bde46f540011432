import { NONE, type Block, type Slot, type Value } from '@spillway/ir';
import { mapOwned } from '@spillway/ir/internal';
import type { AllocationState } from '@spillway/pipeline';
import { need } from '@spillway/pipeline/internal';

interface Tenancy {
  readonly value: Value;
  /** Within one bank. */
  readonly from: number;
  readonly to: number;
}

/** An edit names a slot and no value, and slots are shared. This finds the value from the live ranges. */
export class SlotTenants {
  private readonly byBlock: Map<Slot, Tenancy[]>[];

  constructor(private readonly state: AllocationState) {
    const { fn, ranges, residency } = need(state, 'spilled');
    const { gapStart, gapFrom, gapTo, demand } = ranges;
    this.byBlock = Array.from({ length: fn.blockCount }, () => new Map());
    for (let segment = 0; segment < ranges.segmentCount; segment++) {
      if (!residency.saved[segment] || gapStart[segment] === gapStart[segment + 1]) continue;
      const value = ranges.segmentValue[segment];
      const base = demand.bankBase[state.target.classes[fn.valueClass[value]].bank];
      const slots = this.byBlock[ranges.segmentBlock[segment]];
      const tenancies = slots.get(residency.slotOf[value]) ?? [];
      tenancies.push({ value, from: gapFrom[gapStart[segment]] - base, to: gapTo[gapStart[segment + 1] - 1] - base });
      slots.set(residency.slotOf[value], tenancies);
    }
  }

  /** The value in the slot just before `point`; failing that, one that enters a successor there, as a phi does. */
  at(block: Block, point: number, slot: Slot): Value {
    const own = this.byBlock[block].get(slot)?.findLast(({ from }) => from <= point);
    if (own && point <= own.to) return own.value;
    const { edgeStart, edgeTarget } = this.state.fn;
    const entering = mapOwned(edgeStart, block, (edge) => this.entering(edgeTarget[edge], slot));
    return entering.find((value) => value !== NONE) ?? NONE;
  }

  entering(block: Block, slot: Slot): Value {
    const first = this.byBlock[block].get(slot)?.[0];
    return first?.from === need(this.state, 'model').ranges.demand.firstPoint[block] ? first.value : NONE;
  }
}
