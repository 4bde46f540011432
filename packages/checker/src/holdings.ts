import type { Location, Value } from '@spillway/ir';

/** Pairs of a value and a location that holds it, one number each, in rising order. */
export type Snapshot = Float64Array;

const LOCATION_RANGE = 2 ** 28;
const NOTHING: readonly number[] = [];

export function intersect(a: Snapshot, b: Snapshot): Snapshot {
  let other = 0;
  return a.filter((pair) => {
    while (b[other] < pair) other++;
    return b[other] === pair;
  });
}

function link(lists: Map<number, readonly number[]>, key: number, item: number): void {
  lists.set(key, [...(lists.get(key) ?? NOTHING), item]);
}

function unlink(lists: Map<number, readonly number[]>, key: number, item: number): void {
  const rest = (lists.get(key) ?? NOTHING).filter((other) => other !== item);
  if (rest.length > 0) lists.set(key, rest);
  else lists.delete(key);
}

/** Which locations hold which values at one point. A list that was handed out never changes. */
export class Holdings {
  /** The values that have gained or lost a location since this was last cleared. */
  readonly touched = new Set<Value>();
  private readonly values = new Map<Location, readonly Value[]>();
  private readonly locations = new Map<Value, readonly Location[]>();
  /** The present state, if it has not changed since it was saved or restored. */
  private saved: Snapshot | undefined;

  valuesIn(location: Location): readonly Value[] {
    return this.values.get(location) ?? NOTHING;
  }

  locationsOf(value: Value): readonly Location[] {
    return this.locations.get(value) ?? NOTHING;
  }

  heldValues(): Iterable<Value> {
    return this.locations.keys();
  }

  setValues(location: Location, values: readonly Value[] = NOTHING): void {
    for (const value of this.valuesIn(location)) this.remove(value, location);
    for (const value of values) this.add(value, location);
  }

  setLocations(value: Value, locations: readonly Location[] = NOTHING): void {
    for (const location of this.locationsOf(value)) this.remove(value, location);
    for (const location of locations) this.add(value, location);
  }

  add(value: Value, location: Location): void {
    if (this.locationsOf(value).includes(location)) return;
    link(this.values, location, value);
    link(this.locations, value, location);
    this.touch(value);
  }

  save(): Snapshot {
    if (this.saved) return this.saved;
    const pairs: number[] = [];
    for (const [value, locations] of this.locations) {
      for (const location of locations) pairs.push(value * LOCATION_RANGE + location);
    }
    return (this.saved = Float64Array.from(pairs).sort());
  }

  /** Changes only the pairs that differ, since neighbouring blocks agree on most. */
  restore(snapshot: Snapshot): void {
    const present = this.save();
    if (present === snapshot) return;
    for (let from = 0, to = 0; from < present.length || to < snapshot.length;) {
      const old = present[from] ?? Infinity;
      const wanted = snapshot[to] ?? Infinity;
      if (old < wanted) this.remove(Math.floor(old / LOCATION_RANGE), old % LOCATION_RANGE);
      if (wanted < old) this.add(Math.floor(wanted / LOCATION_RANGE), wanted % LOCATION_RANGE);
      if (old <= wanted) from++;
      if (wanted <= old) to++;
    }
    this.saved = snapshot;
  }

  private remove(value: Value, location: Location): void {
    unlink(this.values, location, value);
    unlink(this.locations, value, location);
    this.touch(value);
  }

  private touch(value: Value): void {
    this.touched.add(value);
    this.saved = undefined;
  }
}
