import { bytes, floats, ints } from '@spillway/arrays';
import { NONE } from '@spillway/ir';
import type { MaskArray, Masks } from '@spillway/ir/internal';
import { widestOf } from '../places.js';
import type { PreparedFunction } from '../prepare.js';
import { findChunks, type Chunks } from './chunks.js';
import { GroupPlanner } from './group-planner.js';
import { sortHeaviestFirst } from './heaviest-first.js';
import { offFixedRegisters } from './off-fixed.js';
import { openRegisters } from './open-registers.js';
import { UNPLANNED_MOVES } from './plan-cost.js';
import { Planner, type Plan } from './planner.js';
import { refinePlan } from './refine.js';
import { shareShortRegisters } from './short-room.js';
import type { Stretches } from './stretches.js';
import { Subchunks } from './subchunks.js';

/** How far a round moves up a chunk that was left with moves. */
const PRIORITY_BOOST = 1.5;
const BLAME_WEIGHT = 2;

function wantedRegisters(
  { count, from, to, units, bornIn, endsIn, exposed, blocked }: Stretches,
  masks: Masks,
): MaskArray {
  const wanted = masks.array(blocked.length);
  for (let stretch = 0; stretch < count; stretch++) {
    if (!(bornIn[stretch] | endsIn[stretch]) || exposed[stretch]) continue;
    const mask = masks.span((endsIn[stretch] || bornIn[stretch]) - 1, units[stretch]);
    for (let point = from[stretch]; point < to[stretch]; point++) wanted[point] |= mask;
  }
  return wanted;
}

/** Adds to each chunk's `blame` the moves that the plan leaves it with, and returns their total. */
function assess(stretches: Stretches, { chunkOf }: Chunks, { bit, savesCost }: Planner, blame: Float64Array): number {
  const { affinityFirst, affinitySecond, affinityWeight, weight, bornIn, endsIn } = stretches;
  let total = savesCost;
  for (let stretch = 0; stretch < stretches.count; stretch++) {
    let moves = bit[stretch] === NONE ? UNPLANNED_MOVES : 0;
    if (bornIn[stretch] && bornIn[stretch] !== bit[stretch] + 1) moves++;
    if (endsIn[stretch] && endsIn[stretch] !== bit[stretch] + 1) moves++;
    blame[chunkOf[stretch]] += moves * weight[stretch];
    total += moves * weight[stretch];
  }
  for (let affinity = 0; affinity < stretches.affinityCount; affinity++) {
    if (bit[affinityFirst[affinity]] === bit[affinitySecond[affinity]]) continue;
    blame[chunkOf[affinityFirst[affinity]]] += affinityWeight[affinity] / 2;
    blame[chunkOf[affinitySecond[affinity]]] += affinityWeight[affinity] / 2;
    total += affinityWeight[affinity];
  }
  return total;
}

/**
 * Groups choose first, then the urgent chunks, the heaviest first. The rest lie within a block and choose in order,
 * which on their own is optimal, wide ones before narrow.
 * Each further round moves the chunks that were left with moves up the queue; the best round wins.
 */
export function planRegisters(prepared: PreparedFunction, stretches: Stretches, rounds: number, refinement = 0): Plan {
  const chunks = findChunks(stretches);
  const { masks } = prepared.ranges.demand;
  const wanted = wantedRegisters(stretches, masks);
  const open = openRegisters(prepared);
  const preferred =
    shareShortRegisters(prepared, stretches, chunks, open) ??
    (prepared.residency.objective === 'size' ? offFixedRegisters(prepared, stretches, chunks) : undefined);
  const savePrice = prepared.residency.savePrice / prepared.target.costs.move;
  const widest = widestOf(prepared.ranges);
  const priority = floats(chunks.count);
  for (let chunk = 0; chunk < chunks.count; chunk++)
    if (chunks.urgent[chunk]) priority[chunk] = chunks.weight[chunk] * chunks.units[chunk];
  let subchunks: Subchunks | undefined;
  const queue = ints(chunks.count);
  const placed = bytes(chunks.count);

  function planOnce(): Planner {
    const planner = new Planner(
      prepared.ranges.demand,
      stretches,
      chunks,
      wanted,
      preferred,
      open,
      savePrice,
      () => (subchunks ??= new Subchunks(stretches, masks)),
    );
    let waiting = 0;
    for (let chunk = 0; chunk < chunks.count; chunk++) if (priority[chunk] > 0) queue[waiting++] = chunk;
    sortHeaviestFirst(queue, 0, waiting, priority);
    placed.fill(0);
    if (stretches.groups.length > 0) new GroupPlanner(planner, placed).run();
    for (let rank = 0; rank < waiting; rank++) {
      const chunk = queue[rank];
      if (placed[chunk]) continue;
      const first = chunks.stretches.members[chunks.stretches.start[chunk]];
      const mayWait =
        chunks.urgent[chunk] === 1 &&
        chunks.stretches.start[chunk + 1] - chunks.stretches.start[chunk] === 1 &&
        !stretches.exposed[first];
      placed[chunk] = planner.place(chunk, mayWait) ? 1 : 0;
    }
    for (let units = widest; units > 0; units >>= 1) {
      for (let chunk = 0; chunk < chunks.count; chunk++)
        if (!placed[chunk] && chunks.units[chunk] === units) planner.place(chunk);
    }
    return planner;
  }

  let best = planOnce();
  if (rounds <= 1 && refinement <= 0) return best;
  const blame = floats(chunks.count);
  let bestCost = rounds > 1 ? assess(stretches, chunks, best, blame) : 0;
  for (let round = 1; round < rounds && bestCost > 0; round++) {
    for (let chunk = 0; chunk < chunks.count; chunk++) {
      if (blame[chunk] > 0) priority[chunk] = priority[chunk] * PRIORITY_BOOST + blame[chunk] * BLAME_WEIGHT;
    }
    const planner = planOnce();
    const cost = assess(stretches, chunks, planner, blame.fill(0));
    if (cost >= bestCost) continue;
    best = planner;
    bestCost = cost;
  }
  if (refinement > 0) refinePlan(prepared, stretches, chunks, best, open, savePrice, refinement);
  return best;
}
