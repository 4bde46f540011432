import { NONE } from '@spillway/ir';
import { bytes, floats, ints } from '@spillway/ir/internal';
import type { Subject } from '../subject.js';
import { sortHeaviestFirst } from './heaviest-first.js';
import { openRegisters } from './open-registers.js';
import { Pieces } from './pieces.js';
import { Planner, type Plan } from './planner.js';
import type { Stretches } from './stretches.js';
import { findUnits, type Units } from './units.js';

/** A stretch without a register is expected to cost this many moves. */
const UNPLANNED_MOVES = 1.5;
/** How far a round moves up a unit that was left with moves. */
const PRIORITY_BOOST = 1.5;
const BLAME_WEIGHT = 2;

function wantedRegisters({ count, from, to, bornIn, endsIn, exposed, blocked }: Stretches): Int32Array {
  const wanted = ints(blocked.length);
  for (let stretch = 0; stretch < count; stretch++) {
    if (!(bornIn[stretch] | endsIn[stretch]) || exposed[stretch]) continue;
    const mask = 1 << ((endsIn[stretch] || bornIn[stretch]) - 1);
    for (let point = from[stretch]; point < to[stretch]; point++) wanted[point] |= mask;
  }
  return wanted;
}

/** Adds to each unit's `blame` the moves that the plan leaves it with, and returns their total. */
function assess(stretches: Stretches, { unitOf }: Units, { bit, savesCost }: Planner, blame: Float64Array): number {
  const { linkFirst, linkSecond, linkWeight, weight, bornIn, endsIn } = stretches;
  let total = savesCost;
  for (let stretch = 0; stretch < stretches.count; stretch++) {
    let moves = bit[stretch] === NONE ? UNPLANNED_MOVES : 0;
    if (bornIn[stretch] && bornIn[stretch] !== bit[stretch] + 1) moves++;
    if (endsIn[stretch] && endsIn[stretch] !== bit[stretch] + 1) moves++;
    blame[unitOf[stretch]] += moves * weight[stretch];
    total += moves * weight[stretch];
  }
  for (let link = 0; link < stretches.linkCount; link++) {
    if (bit[linkFirst[link]] === bit[linkSecond[link]]) continue;
    blame[unitOf[linkFirst[link]]] += linkWeight[link] / 2;
    blame[unitOf[linkSecond[link]]] += linkWeight[link] / 2;
    total += linkWeight[link];
  }
  return total;
}

/**
 * Urgent units choose first, the heaviest of them first. The rest lie within a block and choose in order, which on
 * their own is optimal. Each further round moves the units that were left with moves up the queue; the best round wins.
 */
export function planRegisters(subject: Subject, stretches: Stretches, rounds: number): Plan {
  const units = findUnits(stretches);
  const wanted = wantedRegisters(stretches);
  const open = openRegisters(subject);
  const savePrice = subject.residency.savePrice / subject.target.costs.move;
  const priority = floats(units.count);
  for (let unit = 0; unit < units.count; unit++) if (units.urgent[unit]) priority[unit] = units.weight[unit];
  let pieces: Pieces | undefined;
  const queue = ints(units.count);
  const placed = bytes(units.count);

  function planOnce(): Planner {
    const planner = new Planner(stretches, units, wanted, open, savePrice, () => (pieces ??= new Pieces(stretches)));
    let waiting = 0;
    for (let unit = 0; unit < units.count; unit++) if (priority[unit] > 0) queue[waiting++] = unit;
    sortHeaviestFirst(queue, 0, waiting, priority);
    placed.fill(0);
    for (let rank = 0; rank < waiting; rank++) {
      const unit = queue[rank];
      const first = units.stretches.members[units.stretches.start[unit]];
      const mayWait =
        units.urgent[unit] === 1 &&
        units.stretches.start[unit + 1] - units.stretches.start[unit] === 1 &&
        !stretches.exposed[first];
      placed[unit] = planner.place(unit, mayWait) ? 1 : 0;
    }
    for (let unit = 0; unit < units.count; unit++) if (!placed[unit]) planner.place(unit);
    return planner;
  }

  let best = planOnce();
  if (rounds <= 1) return best;
  const blame = floats(units.count);
  let bestCost = assess(stretches, units, best, blame);
  for (let round = 1; round < rounds && bestCost > 0; round++) {
    for (let unit = 0; unit < units.count; unit++) {
      if (blame[unit] > 0) priority[unit] = priority[unit] * PRIORITY_BOOST + blame[unit] * BLAME_WEIGHT;
    }
    const planner = planOnce();
    const cost = assess(stretches, units, planner, blame.fill(0));
    if (cost >= bestCost) continue;
    best = planner;
    bestCost = cost;
  }
  return best;
}
