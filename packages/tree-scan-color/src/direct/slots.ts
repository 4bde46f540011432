/** Gives true slots to the webs that were in memory. One is handed on where their spans of positions do not meet. */
import { floats, ints, risingOrder } from '@spillway/arrays';
import { NONE, type RegisterClass, type Slot, type SlotInfo } from '@spillway/ir';
import { NEVER, type Outline } from '@spillway/spill-model/internal';

interface Tenant {
  readonly id: number;
  registerClass: RegisterClass;
  from: number;
  to: number;
}

const NO_SLOTS = new Int32Array(0);

export class SlotTable {
  /** How often each web's slot is accessed. */
  private readonly accesses: Float64Array;
  private readonly tenants: Tenant[] = [];
  /** Scratch slots are numbered after the webs. */
  private readonly scratchIds: number[] = [];
  private idCount: number;
  private slotOf: Int32Array = NO_SLOTS;

  constructor(private readonly outline: Outline) {
    const { valueCount, phiValue } = outline.fn;
    this.idCount = phiValue.length > 0 ? 2 * valueCount : valueCount;
    this.accesses = floats(this.idCount);
  }

  use(id: Slot, weight: number): void {
    if (id >= this.accesses.length) return;
    if (this.accesses[id] === 0) this.tenants.push({ id, registerClass: NONE, from: NEVER, to: 0 });
    this.accesses[id] += weight;
  }

  scratch(registerClass: RegisterClass, which: number): Slot {
    const key = which * this.outline.target.classes.length + registerClass;
    if (this.scratchIds[key] === undefined) {
      this.scratchIds[key] = this.idCount;
      this.tenants.push({ id: this.idCount++, registerClass, from: 0, to: NEVER });
    }
    return this.scratchIds[key];
  }

  /** Returns each id's place among the tenants, plus one. */
  private measureTenants(): Int32Array {
    const { fn, web, from, to } = this.outline;
    const tenantOf = ints(this.idCount);
    this.tenants.forEach(({ id }, at) => (tenantOf[id] = at + 1));
    for (let value = 0; value < fn.valueCount; value++) {
      if (tenantOf[web[value]] === 0) continue;
      const tenant = this.tenants[tenantOf[web[value]] - 1];
      tenant.registerClass = fn.valueClass[value];
      tenant.from = Math.min(tenant.from, from[value]);
      tenant.to = Math.max(tenant.to, to[value]);
    }
    return tenantOf;
  }

  private inOrderOf(end: 'from' | 'to'): Tenant[] {
    return this.tenants.toSorted((a, b) => a[end] - b[end]);
  }

  /** After `assign`; `NONE` for a web that never was in memory. */
  slotOfWeb(web: number): Slot {
    return this.accesses[web] > 0 ? this.slotOf[web] : NONE;
  }

  /** The most used slot comes first. */
  assign(): { slots: SlotInfo[]; slotOf: Int32Array } {
    if (this.tenants.length === 0) return { slots: [], slotOf: NO_SLOTS };
    const { classes } = this.outline.target;
    const slotOf = (this.slotOf = this.measureTenants());
    const shapeOf = ({ registerClass }: Tenant): number =>
      classes[registerClass].size * 65536 + classes[registerClass].alignment;
    const leaving = this.inOrderOf('to');
    const vacant = new Map<number, number[]>();
    const shapes: SlotInfo[] = [];
    const accesses = floats(leaving.length);
    let left = 0;
    for (const tenant of this.inOrderOf('from')) {
      for (; leaving[left].to < tenant.from; left++) {
        const place = slotOf[leaving[left].id];
        if (!vacant.get(shapeOf(leaving[left]))?.push(place)) vacant.set(shapeOf(leaving[left]), [place]);
      }
      const { size, alignment } = classes[tenant.registerClass];
      slotOf[tenant.id] = vacant.get(shapeOf(tenant))?.pop() ?? shapes.push({ size, alignment }) - 1;
      if (tenant.id < this.accesses.length) accesses[slotOf[tenant.id]] += this.accesses[tenant.id];
    }
    const order = risingOrder(accesses, shapes.length).reverse();
    const rank = ints(shapes.length);
    const slots = shapes.map((_, slot) => {
      rank[order[slot]] = slot;
      return shapes[order[slot]];
    });
    for (const { id } of this.tenants) slotOf[id] = rank[slotOf[id]];
    return { slots, slotOf };
  }
}
