import { InputError } from '@spillway/ir';

type Key = string | number;

/** Remembers where each entry of a description was written, so that errors found after merging still have a line. */
export class Places {
  private readonly places = new WeakMap<object, Map<Key, string>>();

  constructor(private readonly fallback: string) {}

  set(owner: object, key: Key, place: string): void {
    const entries = this.places.get(owner) ?? new Map<Key, string>();
    this.places.set(owner, entries.set(key, place));
  }

  get(owner: object, key: Key): string {
    return this.places.get(owner)?.get(key) ?? this.fallback;
  }

  fail(owner: object, key: Key, cause: string): never {
    throw new InputError(`${this.get(owner, key)}: ${cause}`);
  }
}
