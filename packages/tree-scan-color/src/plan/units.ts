import { NONE } from '@spillway/ir';
import { bytes, DisjointSets, floats, groupByKey, ints, type Groups } from '@spillway/ir/internal';
import type { Stretches } from './stretches.js';

/** A unit is a set of stretches that joining links connect. They never overlap, so one register can serve them all. */
export interface Units {
  readonly count: number;
  readonly unitOf: Int32Array;
  /** Units are numbered in order of their first stretch. */
  readonly stretches: Groups;
  /** The joining links within each unit. */
  readonly innerLinks: Groups;
  /** The other links of each unit, as `2 * link` where it has the first stretch and `2 * link + 1` where the second. */
  readonly outerLinks: Groups;
  /** What is at stake in the unit's choice of register. */
  readonly weight: Float64Array;
  /** 1 for a unit that must choose early: one that is exposed or tied to a fixed register. */
  readonly urgent: Uint8Array;
}

export function findUnits(stretches: Stretches): Units {
  const { linkFirst, linkSecond, linkJoins, linkWeight, linkCount, bornIn, endsIn, exposed } = stretches;
  const sets = new DisjointSets(stretches.count);
  for (let link = 0; link < linkCount; link++) if (linkJoins[link]) sets.join(linkFirst[link], linkSecond[link]);
  const unitOf = ints(stretches.count);
  let count = 0;
  for (let stretch = 0; stretch < stretches.count; stretch++) {
    const first = sets.find(stretch);
    unitOf[stretch] = first === stretch ? count++ : unitOf[first];
  }
  const weight = floats(count);
  const urgent = bytes(count);
  for (let stretch = 0; stretch < stretches.count; stretch++) {
    if (!(bornIn[stretch] | endsIn[stretch] | exposed[stretch])) continue;
    urgent[unitOf[stretch]] = 1;
    weight[unitOf[stretch]] += stretches.weight[stretch];
  }
  const innerOwner = ints(linkCount);
  const outerOwner = ints(2 * linkCount);
  for (let link = 0; link < linkCount; link++) {
    const first = unitOf[linkFirst[link]];
    const second = unitOf[linkSecond[link]];
    innerOwner[link] = first === second ? first : NONE;
    outerOwner[2 * link] = first === second ? NONE : first;
    outerOwner[2 * link + 1] = first === second ? NONE : second;
    weight[first] += linkWeight[link];
    if (first !== second) weight[second] += linkWeight[link];
  }
  return {
    count,
    unitOf,
    stretches: groupByKey(unitOf, count),
    innerLinks: groupByKey(innerOwner, count),
    outerLinks: groupByKey(outerOwner, count),
    weight,
    urgent,
  };
}
