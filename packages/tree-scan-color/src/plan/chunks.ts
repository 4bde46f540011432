import { bytes, DisjointSets, floats, groupByKey, ints, type Groups } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import type { Stretches } from './stretches.js';

/** A chunk is a set of stretches that joining affinities connect. They never overlap, so one register can serve them all. */
export interface Chunks {
  readonly count: number;
  readonly chunkOf: Int32Array;
  readonly units: Uint8Array;
  /** Chunks are numbered in order of their first stretch. */
  readonly stretches: Groups;
  /** The joining affinities within each chunk. */
  readonly innerAffinities: Groups;
  /** The other affinities of each chunk, as `2 * affinity` where it has the first stretch and `2 * affinity + 1` where the second. */
  readonly outerAffinities: Groups;
  /** What is at stake in the chunk's choice of register. */
  readonly weight: Float64Array;
  /** 1 for a chunk that must choose early: one that is exposed or tied to a fixed register. */
  readonly urgent: Uint8Array;
}

export function findChunks(stretches: Stretches): Chunks {
  const { affinityFirst, affinitySecond, affinityJoins, affinityWeight, affinityCount, bornIn, endsIn, exposed } =
    stretches;
  const sets = new DisjointSets(stretches.count);
  for (let affinity = 0; affinity < affinityCount; affinity++)
    if (affinityJoins[affinity]) sets.join(affinityFirst[affinity], affinitySecond[affinity]);
  const chunkOf = ints(stretches.count);
  const units = bytes(stretches.count);
  let count = 0;
  for (let stretch = 0; stretch < stretches.count; stretch++) {
    const first = sets.find(stretch);
    if (first === stretch) units[count] = stretches.units[stretch];
    chunkOf[stretch] = first === stretch ? count++ : chunkOf[first];
  }
  const weight = floats(count);
  const urgent = bytes(count);
  for (let stretch = 0; stretch < stretches.count; stretch++) {
    if (!(bornIn[stretch] | endsIn[stretch] | exposed[stretch])) continue;
    urgent[chunkOf[stretch]] = 1;
    weight[chunkOf[stretch]] += stretches.weight[stretch];
  }
  const innerOwner = ints(affinityCount);
  const outerOwner = ints(2 * affinityCount);
  for (let affinity = 0; affinity < affinityCount; affinity++) {
    const first = chunkOf[affinityFirst[affinity]];
    const second = chunkOf[affinitySecond[affinity]];
    innerOwner[affinity] = first === second ? first : NONE;
    outerOwner[2 * affinity] = first === second ? NONE : first;
    outerOwner[2 * affinity + 1] = first === second ? NONE : second;
    weight[first] += affinityWeight[affinity];
    if (first !== second) weight[second] += affinityWeight[affinity];
  }
  return {
    count,
    chunkOf,
    units,
    stretches: groupByKey(chunkOf, count),
    innerAffinities: groupByKey(innerOwner, count),
    outerAffinities: groupByKey(outerOwner, count),
    weight,
    urgent,
  };
}
