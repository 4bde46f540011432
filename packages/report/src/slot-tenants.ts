import { firstAtLeast } from '@spillway/arrays';
import { NONE, type Block, type Slot, type Value } from '@spillway/ir';
import { mapOwned } from '@spillway/ir/internal';
import { need, type AllocationState } from '@spillway/pipeline';
import { contentsOf } from '@spillway/spill-model';

/** The values that have one slot in one block, in order. Points are counted within a bank. */
interface Tenancies {
  readonly value: Value[];
  readonly from: number[];
  readonly to: number[];
}

/** An edit names a slot and no value, and slots are shared. This finds the value from the live ranges. */
export class SlotTenants {
  private readonly byBlock: Map<Slot, Tenancies>[];

  constructor(private readonly state: AllocationState) {
    const { fn, ranges, residency } = contentsOf(state.emitted ?? need(state, 'spilled'));
    const { gapStart, gapFrom, gapTo, demand } = ranges;
    this.byBlock = Array.from({ length: fn.blockCount }, () => new Map());
    for (let segment = 0; segment < ranges.segmentCount; segment++) {
      if (!residency.saved[segment] || gapStart[segment] === gapStart[segment + 1]) continue;
      const value = ranges.segmentValue[segment];
      const base = demand.bankBase[state.target.classes[fn.valueClass[value]].bank];
      const slots = this.byBlock[ranges.segmentBlock[segment]];
      const tenancies = slots.get(residency.slotOf[value]) ?? { value: [], from: [], to: [] };
      tenancies.value.push(value);
      tenancies.from.push(gapFrom[gapStart[segment]] - base);
      tenancies.to.push(gapTo[gapStart[segment + 1] - 1] - base);
      slots.set(residency.slotOf[value], tenancies);
    }
  }

  /** The value in the slot just before `point`; failing that, one that enters a successor there, as a phi does. */
  at(block: Block, point: number, slot: Slot): Value {
    const { value = [], from = [], to = [] } = this.byBlock[block].get(slot) ?? {};
    const latest = firstAtLeast(from, 0, from.length, point + 1) - 1;
    if (latest >= 0 && point <= to[latest]) return value[latest];
    const { edgeStart, edgeTarget } = this.state.fn;
    const entering = mapOwned(edgeStart, block, (edge) => this.entering(edgeTarget[edge], slot));
    return entering.find((each) => each !== NONE) ?? NONE;
  }

  entering(block: Block, slot: Slot): Value {
    const tenancies = this.byBlock[block].get(slot);
    return tenancies?.from[0] === need(this.state, 'model').ranges.demand.firstPoint[block] ? tenancies.value[0] : NONE;
  }
}
