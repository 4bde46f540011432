/**
 * Gives each saved web a slot, by a linear scan over the points in dominator preorder. A web takes a vacant slot of its
 * size and alignment, or else fits into the holes of a few that are let, or else gets a new one. Linear, but for
 * sorting the slots.
 */
import { floats, groupByKey, ints } from '@spillway/arrays';
import { NONE, type ClassInfo, type SlotInfo } from '@spillway/ir';
import { Saved, type Placement, type Residency, type SpillModel } from '@spillway/spill-model';

/** No tenancy starts further before the first point. */
const LEAD = 3;
/** How many slots that are let, and how many tenants of each, a web is tried against. */
const MAX_TRIES = 24;
const MAX_TENANTS = 4;

/** The saved webs. Their points are counted from `-LEAD`. */
interface Tenants {
  count: number;
  readonly ofWeb: Int32Array;
  readonly registerClass: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly heat: Float64Array;
  /** Pairs of a first and a last point, rising; none for a web that is taken to have no holes. */
  readonly spans: (number[] | undefined)[];
}

interface SharedSlot {
  readonly shape: ClassInfo;
  heat: number;
  slot: number;
  /** Those whose last point is still to come. */
  readonly tenants: number[];
}

function collectTenants(model: SpillModel, { kept, saved }: Placement): Tenants {
  const { fn, ranges, web } = model;
  const { demand, gapStart } = ranges;
  const { incomingStart, incomingEdge, edgeSource } = model.flow.tree.search;
  const ofWeb = ints(2 * fn.valueCount).fill(NONE);
  const registerClass = ints(fn.valueCount);
  const from = ints(fn.valueCount);
  const to = ints(fn.valueCount);
  const heat = floats(fn.valueCount);
  const spans: Tenants['spans'] = [];
  let count = 0;
  function extend(tenant: number, first: number, last: number): void {
    from[tenant] = Math.min(from[tenant], first + LEAD);
    to[tenant] = Math.max(to[tenant], last + LEAD);
    spans[tenant]?.push(first, last);
  }
  for (let segment = 0; segment < ranges.segmentCount; segment++) {
    if (!saved[segment]) continue;
    const value = ranges.segmentValue[segment];
    const block = ranges.segmentBlock[segment];
    const base = demand.bankBase[ranges.valueBank[value]];
    if (ofWeb[web[value]] === NONE) {
      registerClass[count] = fn.valueClass[value];
      from[count] = demand.pointCount + LEAD;
      spans.push([]);
      ofWeb[web[value]] = count++;
    }
    const tenant = ofWeb[web[value]];
    extend(tenant, ranges.gapFrom[gapStart[segment]] - base - 1, ranges.gapTo[gapStart[segment + 1] - 1] - base);
    for (let gap = gapStart[segment]; gap < gapStart[segment + 1] - 1; gap++)
      if (!kept[gap]) heat[tenant] += model.blockWeight[block];
    if (ranges.definingSegment[value] === segment) heat[tenant] += model.blockWeight[block];
    if (segment >= ranges.entrySegmentEnd[block]) continue;
    // A store for an unsplittable edge comes before the branch, where the block's other values are still live.
    for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++) {
      if (!fn.edgeUnsplittable[incomingEdge[at]]) continue;
      const exit = demand.endPoint[edgeSource[incomingEdge[at]]];
      extend(tenant, exit - LEAD, exit);
      spans[tenant] = undefined;
    }
  }
  return { count, ofWeb, registerClass, from, to, heat, spans };
}

function areDisjoint(a: readonly number[] | undefined, b: readonly number[] | undefined): boolean {
  if (!a || !b) return false;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i + 1] < b[j]) i += 2;
    else if (b[j + 1] < a[i]) j += 2;
    else return false;
  }
  return true;
}

/** Returns the slots, and each tenant's place among them. */
function shareSlots(
  { target, ranges }: SpillModel,
  tenants: Tenants,
  mayShare: boolean,
): { shared: SharedSlot[]; sharedOf: Int32Array } {
  const { count, registerClass, from, to, heat, spans } = tenants;
  const shared: SharedSlot[] = [];
  const sharedOf = ints(count);
  const vacant = new Map<number, number[]>();
  const occupied = new Set<number>();
  // An edge's moves run one bank at a time, so banks do not share.
  const keyOf = ({ bank, size, alignment }: ClassInfo): number => (size * 65536 + alignment) * 32 + bank;
  const inOrderOf = (points: Int32Array): Int32Array =>
    groupByKey(points, ranges.demand.pointCount + LEAD + 1, count).members;
  function findHoles(tenant: number, key: number): number | undefined {
    let tries = MAX_TRIES;
    for (const place of occupied) {
      if (tries-- === 0) break;
      const { shape, tenants: others } = shared[place];
      const fits = keyOf(shape) === key && others.length < MAX_TENANTS;
      if (fits && others.every((other) => areDisjoint(spans[tenant], spans[other]))) return place;
    }
    return undefined;
  }
  const arriving = inOrderOf(from);
  const leaving = inOrderOf(to);
  for (let at = 0, left = 0; at < count; at++) {
    const tenant = arriving[at];
    for (; mayShare && to[leaving[left]] < from[tenant]; left++) {
      const place = sharedOf[leaving[left]];
      const { shape, tenants: own } = shared[place];
      own.splice(own.indexOf(leaving[left]), 1);
      if (own.length > 0) continue;
      occupied.delete(place);
      const key = keyOf(shape);
      if (!vacant.get(key)?.push(place)) vacant.set(key, [place]);
    }
    const shape = target.classes[registerClass[tenant]];
    const key = keyOf(shape);
    const place =
      vacant.get(key)?.pop() ?? findHoles(tenant, key) ?? shared.push({ shape, heat: 0, slot: NONE, tenants: [] }) - 1;
    sharedOf[tenant] = place;
    shared[place].heat += heat[tenant];
    shared[place].tenants.push(tenant);
    if (mayShare) occupied.add(place);
  }
  return { shared, sharedOf };
}

/**
 * Inputs for a phi behind an unsplittable edge are stored before the branch. If one is from another web, the phi's
 * own slot may still be in use there, so they all go through a slot apart.
 */
function findTransfers(model: SpillModel, { saved }: Placement, slots: SlotInfo[]): Map<number, number> {
  const { fn, ranges, web } = model;
  const transfers = new Map<number, number>();
  for (let block = 0; block < fn.blockCount; block++) {
    if (fn.phiStart[block] === fn.phiStart[block + 1] || !ranges.borders.noPlaceInto[block]) continue;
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

function savesAnything({ saved }: Placement): boolean {
  for (let segment = 0; segment < saved.length; segment++) if (saved[segment]) return true;
  return false;
}

export function assignSlots(
  model: SpillModel,
  placement: Placement,
  share: boolean,
): Pick<Residency, 'slotOf' | 'slots' | 'transferSlots'> {
  const { fn, web } = model;
  const slotOf = ints(fn.valueCount).fill(NONE);
  if (!savesAnything(placement)) return { slotOf, slots: [], transferSlots: new Map() };
  const tenants = collectTenants(model, placement);
  const { shared, sharedOf } = shareSlots(model, tenants, share && !fn.returnsTwice);
  const slots = shared
    .toSorted((a, b) => b.heat - a.heat)
    .map((place, slot): SlotInfo => {
      place.slot = slot;
      return { size: place.shape.size, alignment: place.shape.alignment };
    });
  for (let value = 0; value < fn.valueCount; value++) {
    const tenant = tenants.ofWeb[web[value]];
    if (tenant !== NONE) slotOf[value] = shared[sharedOf[tenant]].slot;
  }
  return { slotOf, slots, transferSlots: findTransfers(model, placement, slots) };
}
