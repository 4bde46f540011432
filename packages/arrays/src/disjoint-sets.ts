import { ints } from './memory.js';

/** Union-find over the integers below a count. A set goes by its lowest member. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(count: number) {
    this.parent = ints(count);
    for (let member = 0; member < count; member++) this.parent[member] = member;
  }

  find(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) member = parent[member] = parent[parent[member]];
    return member;
  }

  /** Returns the joined set. */
  join(a: number, b: number): number {
    const first = this.find(a);
    const second = this.find(b);
    return (this.parent[Math.max(first, second)] = Math.min(first, second));
  }

  /** Makes a member a set of its own again. Do it for every member of its set, or for none. */
  separate(member: number): void {
    this.parent[member] = member;
  }
}
