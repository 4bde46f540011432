import { firstAtLeast } from '@spillway/arrays';
import { Fate } from '@spillway/spill-problem';
import type { Bag } from './bags.js';

/** What the states of a dynamic program list: the kept or the spilled members of a bag, and at most how many. */
export interface StateSpace {
  readonly lists: Fate.Kept | Fate.Spilled;
  readonly longest: ReadonlyMap<Bag, number>;
}

/** The edge above a bag, with the least cost of the subtree below for each state of the shared members. */
interface Edge {
  readonly shared: readonly number[];
  readonly longest: number;
  readonly costs: Float64Array;
}

/** The number of subsets of up to `longest` among `size` things. */
export function subsetCount(size: number, longest: number): number {
  let total = 0;
  for (let length = 0, ways = 1; length <= Math.min(size, longest) && total < Infinity; length++) {
    total += ways;
    ways = (ways * (size - length)) / (length + 1);
  }
  return total;
}

/**
 * Dynamic programming over subsets, on a tree of bags. What is decided below a point matters above it only through the
 * members that it shares with its parent. So, from the leaves up, each edge gets a table of the cheapest subtree for
 * each state of those members; then, from the root down, each bag takes the best state that agrees with its parent's.
 *
 * Tables are dense. Subsets are ranked by length, then in the combinatorial number system, so appending the member at
 * position `p` to a subset of length `l` of `n` members adds C(p, l + 1) + C(n, l) to its rank.
 *
 * Takes one step for each state of a bag and edge at it. The caller has checked that this is affordable, which keeps
 * states, and so the depth of the recursion over their members, to a few dozen. Returns each candidate's fate.
 */
export function runSubsetProgram(
  bags: readonly Bag[],
  space: StateSpace,
  weights: Float64Array,
  count: number,
): Int32Array {
  const program = new SubsetProgram(bags, space, weights, count);
  for (const bag of bags.toReversed()) program.visitStates(bag);
  for (const bag of bags) program.decide(bag);
  return program.fates;
}

class SubsetProgram {
  readonly fates: Int32Array;
  private readonly edges = new Map<Bag, Edge>();
  /** `binomials[k][n]` is C(n, k). */
  private readonly binomials: Float64Array[] = [];

  constructor(
    bags: readonly Bag[],
    private readonly space: StateSpace,
    private readonly weights: Float64Array,
    candidateCount: number,
  ) {
    this.fates = new Int32Array(candidateCount);
    let widest = 0;
    let longestOfAll = 0;
    for (const bag of bags) {
      const longest = Math.min(space.longest.get(bag)!, bag.shared.length);
      const costs = new Float64Array(subsetCount(bag.shared.length, longest)).fill(Infinity);
      this.edges.set(bag, { shared: bag.shared, longest, costs });
      widest = Math.max(widest, bag.shared.length);
      longestOfAll = Math.max(longestOfAll, longest);
    }
    for (let k = 0; k <= longestOfAll; k++) {
      const row = new Float64Array(widest + 1).fill(k === 0 ? 1 : 0);
      for (let n = 1; k > 0 && n <= widest; n++) row[n] = row[n - 1] + this.binomials[k - 1][n - 1];
      this.binomials.push(row);
    }
  }

  /** Gives the members that start at this bag their fates. The parent's bag must have been decided. */
  decide(bag: Bag): void {
    if (bag.shared.length === bag.members.length) return;
    const listed = this.visitStates(bag);
    for (const member of bag.members) this.fates[member] = this.space.lists === Fate.Kept ? Fate.Spilled : Fate.Kept;
    for (const position of listed) this.fates[bag.members[position]] = this.space.lists;
  }

  /** Enters each state that fits and agrees with `fates` in the table above the bag, and returns the cheapest. */
  visitStates(bag: Bag): number[] {
    const { members, relieves } = bag;
    const { binomials, fates } = this;
    const { lists } = this.space;
    const longest = this.space.longest.get(bag)!;
    const [fewestRelieving, mostRelieving] = lists === Fate.Kept ? [0, bag.room] : [bag.need, Infinity];
    const edges = [bag, ...bag.children].map((below) => this.edges.get(below)!);
    const crossings = crossingsOf(members, edges);
    const lastRequired = members.findLastIndex((member) => fates[member] === lists);

    // A weight is paid in the topmost bag of its member. Costs are only ever added, so no light weight is cancelled out.
    const paid = members.map((member, position) => (crossings[position][0]?.edge === 0 ? 0 : this.weights[member]));
    const costListed = paid.map((weight) => (lists === Fate.Spilled ? weight : 0));
    const costUnlisted = paid.map((weight) => (lists === Fate.Kept ? weight : 0));
    const costOfRest = [...costUnlisted, 0];
    for (let position = members.length - 1; position >= 0; position--) costOfRest[position] += costOfRest[position + 1];

    const ranks = new Int32Array(edges.length);
    const lengths = new Int32Array(edges.length);
    const state: number[] = [];
    const table = edges[0].costs;
    let cheapest: number[] = [];
    let leastCost = Infinity;

    const canAppend = (position: number): boolean => {
      for (const { edge } of crossings[position]) if (lengths[edge] === edges[edge].longest) return false;
      return true;
    };
    const rankStep = ({ edge, position }: Crossing): number =>
      binomials[lengths[edge] + 1][position] + binomials[lengths[edge]][edges[edge].shared.length];

    const extend = (from: number, relieving: number, cost: number): void => {
      if (relieving >= fewestRelieving && from > lastRequired) {
        let total = cost + costOfRest[from];
        for (let edge = 1; edge < edges.length; edge++) total += edges[edge].costs[ranks[edge]];
        if (total < table[ranks[0]]) table[ranks[0]] = total;
        if (total < leastCost) [leastCost, cheapest] = [total, [...state]];
      }
      if (state.length === longest) return;
      for (let position = from; position < members.length; cost += costUnlisted[position++]) {
        const fate = fates[members[position]];
        const relievingWith = relieves[position] ? relieving + 1 : relieving;
        if ((fate === Fate.Undecided || fate === lists) && relievingWith <= mostRelieving && canAppend(position)) {
          for (const crossing of crossings[position]) {
            ranks[crossing.edge] += rankStep(crossing);
            lengths[crossing.edge]++;
          }
          state.push(position);
          extend(position + 1, relievingWith, cost + costListed[position]);
          state.pop();
          for (const crossing of crossings[position]) {
            lengths[crossing.edge]--;
            ranks[crossing.edge] -= rankStep(crossing);
          }
        }
        if (fate === lists) return;
      }
    };
    extend(0, 0, 0);
    return cheapest;
  }
}

/** A member's position among those that an edge shares. */
interface Crossing {
  readonly edge: number;
  readonly position: number;
}

function crossingsOf(members: readonly number[], edges: readonly Edge[]): Crossing[][] {
  const crossings = members.map((): Crossing[] => []);
  edges.forEach(({ shared }, edge) => {
    shared.forEach((member, position) =>
      crossings[firstAtLeast(members, 0, members.length, member)].push({ edge, position }),
    );
  });
  return crossings;
}
