/**
 * Gives each saved web a slot. A web is taken to hold its slot from its first saved point to its last in dominator
 * preorder, and a linear scan hands free slots on to webs of the same size and alignment. O(n log n).
 */
import { NONE, type ClassInfo, type SlotInfo } from '@spillway/ir';
import { ints } from '@spillway/ir/internal';
import { isSealed, Saved, endPoint, type Residency } from '@spillway/liveness/internal';
import { bankOf, type Placement, type SpillModel } from './model.js';

interface Tenant {
  readonly shape: ClassInfo;
  from: number;
  to: number;
  heat: number;
  room?: Room;
}

interface Room {
  readonly shape: ClassInfo;
  heat: number;
  slot: number;
}

function collectTenants(model: SpillModel, { kept, saved }: Placement, tenantOfWeb: Int32Array): Tenant[] {
  const { fn, ranges, web } = model;
  const { demand, gapStart } = ranges;
  const { incomingStart, incomingEdge, edgeSource } = model.flow.tree.search;
  const tenants: Tenant[] = [];
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    if (!saved[segment]) continue;
    const value = ranges.segmentValue[segment];
    const block = ranges.segmentBlock[segment];
    const base = demand.bankBase[bankOf(model, value)];
    const from = ranges.gapFrom[gapStart[segment]] - base - 1;
    const to = ranges.gapTo[gapStart[segment + 1] - 1] - base;
    if (tenantOfWeb[web[value]] === NONE) {
      tenantOfWeb[web[value]] =
        tenants.push({ shape: model.target.classes[fn.valueClass[value]], from, to, heat: 0 }) - 1;
    }
    const tenant = tenants[tenantOfWeb[web[value]]];
    tenant.from = Math.min(tenant.from, from);
    tenant.to = Math.max(tenant.to, to);
    for (let gap = gapStart[segment]; gap < gapStart[segment + 1] - 1; gap++)
      if (!kept[gap]) tenant.heat += model.blockWeight[block];
    if (ranges.definingSegment[value] === segment) tenant.heat += model.blockWeight[block];
    // A store for an unsplittable edge comes before the branch, where the block's other values are still live.
    for (
      let at = incomingStart[block];
      segment < ranges.entrySegmentEnd[block] && at < incomingStart[block + 1];
      at++
    ) {
      if (!fn.edgeUnsplittable[incomingEdge[at]]) continue;
      const exit = endPoint(fn, demand, edgeSource[incomingEdge[at]]);
      tenant.from = Math.min(tenant.from, exit - 3);
      tenant.to = Math.max(tenant.to, exit);
    }
  }
  return tenants;
}

function shareRooms(tenants: readonly Tenant[], mayShare: boolean): Room[] {
  const rooms: Room[] = [];
  const vacant = new Map<number, Room[]>();
  // An edge's moves run one bank at a time, so banks do not share.
  const keyOf = ({ bank, size, alignment }: ClassInfo): number => (size * 65536 + alignment) * 32 + bank;
  const leaving = tenants.toSorted((a, b) => a.to - b.to);
  let left = 0;
  for (const tenant of tenants.toSorted((a, b) => a.from - b.from)) {
    for (; mayShare && leaving[left].to < tenant.from; left++) {
      const { room, shape } = leaving[left];
      if (room && !vacant.get(keyOf(shape))?.push(room)) vacant.set(keyOf(shape), [room]);
    }
    tenant.room = vacant.get(keyOf(tenant.shape))?.pop();
    if (!tenant.room) rooms.push((tenant.room = { shape: tenant.shape, heat: 0, slot: NONE }));
    tenant.room.heat += tenant.heat;
  }
  return rooms.sort((a, b) => b.heat - a.heat);
}

/**
 * Inputs for a phi behind an unsplittable edge are stored before the branch. If one is from another web, the phi's
 * own slot may still be in use there, so they all go through a slot apart.
 */
function findTransfers(model: SpillModel, { saved }: Placement, slots: SlotInfo[]): Map<number, number> {
  const { fn, ranges, web } = model;
  const transfers = new Map<number, number>();
  for (let block = 0; block < fn.blockCount; block++) {
    if (fn.phiStart[block] === fn.phiStart[block + 1] || !isSealed(fn, model.flow.tree, block)) continue;
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      const value = fn.phiValue[phi];
      const segment = ranges.definingSegment[value];
      const sources = ranges.sourceSegment.subarray(ranges.sourceStart[segment], ranges.sourceStart[segment + 1]);
      if (
        !(saved[segment] & Saved.OnEntry) ||
        sources.every((source) => web[ranges.segmentValue[source]] === web[value])
      )
        continue;
      const { size, alignment } = model.target.classes[fn.valueClass[value]];
      transfers.set(segment, slots.push({ size, alignment }) - 1);
    }
  }
  return transfers;
}

export function assignSlots(
  model: SpillModel,
  placement: Placement,
  share: boolean,
): Pick<Residency, 'slotOf' | 'slots' | 'transferSlots'> {
  const { fn, web } = model;
  const tenantOfWeb = ints(2 * fn.valueCount).fill(NONE);
  const tenants = collectTenants(model, placement, tenantOfWeb);
  const slots = shareRooms(tenants, share && !fn.returnsTwice).map((room, slot): SlotInfo => {
    room.slot = slot;
    return { size: room.shape.size, alignment: room.shape.alignment };
  });
  const slotOf = ints(fn.valueCount).fill(NONE);
  for (let value = 0; tenants.length > 0 && value < fn.valueCount; value++) {
    const tenant = tenantOfWeb[web[value]];
    if (tenant !== NONE) slotOf[value] = tenants[tenant].room?.slot ?? NONE;
  }
  return { slotOf, slots, transferSlots: findTransfers(model, placement, slots) };
}
