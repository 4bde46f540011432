import { floats, IntList, ints } from '@spillway/arrays';
import { MAX_BANK_SIZE, NONE, type Encoding, type RegisterSet, type ShortForm } from '@spillway/ir';
import { lowestBit, type Mask } from '@spillway/ir/internal';
import type { Chunks } from './chunks.js';
import { sortHeaviestFirst } from './heaviest-first.js';
import { UNPLANNED_MOVES, type PlanCost } from './plan-cost.js';
import type { Stretches } from './stretches.js';

/** What a plan leaves unfulfilled: for each, a stretch, the registers that would mend it, and the moves to be gained. */
export class Regrets {
  readonly stretch = new IntList();
  readonly wanted = new IntList();
  readonly gain: number[] = [];
  /** From this one on, the stretch gains nothing itself, but makes way for those in the wanted register. */
  firstCourtesy = Infinity;

  add(stretch: number, wanted: Mask, gain: number): void {
    this.stretch.push(stretch);
    this.wanted.push(wanted);
    this.gain.push(gain);
  }

  greatestFirst(): Int32Array {
    const order = ints(this.gain.length);
    const gains = floats(order.length);
    gains.set(this.gain);
    for (let at = 0; at < order.length; at++) order[at] = at;
    sortHeaviestFirst(order, 0, order.length, gains);
    return order;
  }
}

function addMissedForms(
  regrets: Regrets,
  stretches: Stretches,
  chunks: Chunks,
  bit: Int32Array,
  cost: PlanCost,
  { shortForms }: Encoding,
): void {
  const sites = stretches.forms;
  if (!sites) return;
  const operands = sites.operands.items;
  // A chunk that misses many forms is tried once, for the sum.
  const missed = floats(chunks.count);
  const missingAt = ints(stretches.blocked.length);
  const regretOf = ints(chunks.count).fill(NONE);
  for (let site = 0; site < sites.forms.length; site++) {
    if (cost.savedAt(sites, site) > 0) continue;
    const start = sites.operandStart.items[site];
    const end = sites.operandStart.items[site + 1];
    for (let left = sites.forms.items[site]; left !== 0; left &= left - 1) {
      const form: ShortForm | undefined = shortForms[lowestBit(left)];
      if (!form) continue;
      const gain = form.saves * cost.byteWeight;
      const result = operands[start];
      for (let at = start; at < end; at++) {
        const stretch = operands[at];
        if (stretch < 0 || bit[stretch] === NONE) continue;
        const short = form.registers?.[stretches.bank[stretch]] ?? -1;
        if (!(short & (1 << bit[stretch]))) {
          const chunk = chunks.chunkOf[stretch];
          missingAt[stretches.from[stretch]] |= 1 << bit[stretch];
          if (regretOf[chunk] === NONE) {
            regretOf[chunk] = regrets.gain.length;
            regrets.add(stretch, short, 0);
          }
          regrets.gain[regretOf[chunk]] = missed[chunk] += gain;
        }
        const mayTie = form.tied !== undefined && at > start && at <= start + (form.tied === 'either' ? 2 : 1);
        if (!mayTie || result < 0 || bit[result] === NONE || bit[result] === bit[stretch]) continue;
        if (stretches.to[stretch] > stretches.from[result] || stretches.bank[stretch] !== stretches.bank[result])
          continue;
        regrets.add(result, (1 << bit[stretch]) & short, gain);
        regrets.add(stretch, (1 << bit[result]) & short, gain);
      }
    }
  }
  const form = shortForms.find(({ registers }) => registers);
  if (form?.registers)
    addCourtesies(regrets, stretches, chunks, bit, missingAt, form.registers, form.saves * cost.byteWeight);
}

/** A long chunk may keep a short register from many brief stretches, none of which could pay for its move alone. */
function addCourtesies(
  regrets: Regrets,
  { from, to, bank, mask }: Stretches,
  chunks: Chunks,
  bit: Int32Array,
  missingAt: Int32Array,
  short: RegisterSet,
  gain: number,
): void {
  const { start, members } = chunks.stretches;
  const missing = ints(MAX_BANK_SIZE);
  regrets.firstCourtesy = regrets.gain.length;
  for (let chunk = 0; chunk < chunks.count; chunk++) {
    const first = members[start[chunk]];
    if (bit[first] === NONE || !(short[bank[first]] & (1 << bit[first]))) continue;
    let best = NONE;
    for (let at = start[chunk]; at < start[chunk + 1]; at++) {
      for (let point = from[members[at]]; point < to[members[at]]; point++) {
        for (let left = missingAt[point] & mask[first]; left !== 0; left &= left - 1) {
          const other = lowestBit(left);
          if (++missing[other] > (best === NONE ? 0 : missing[best])) best = other;
        }
      }
    }
    if (best === NONE) continue;
    if (missing[best] > 1) regrets.add(first, 1 << best, missing[best] * gain);
    missing.fill(0);
  }
}

export function findRegrets(
  stretches: Stretches,
  chunks: Chunks,
  bit: Int32Array,
  cost: PlanCost,
  encoding: Encoding,
): Regrets {
  const { affinityFirst, affinitySecond, affinityWeight, bornIn, endsIn, weight } = stretches;
  const regrets = new Regrets();
  for (let stretch = 0; stretch < stretches.count; stretch++) {
    if (bit[stretch] === NONE) regrets.add(stretch, -1, UNPLANNED_MOVES * weight[stretch]);
    if (bornIn[stretch] && bornIn[stretch] !== bit[stretch] + 1)
      regrets.add(stretch, 1 << (bornIn[stretch] - 1), weight[stretch]);
    if (endsIn[stretch] && endsIn[stretch] !== bit[stretch] + 1)
      regrets.add(stretch, 1 << (endsIn[stretch] - 1), weight[stretch]);
  }
  for (let affinity = 0; affinity < stretches.affinityCount; affinity++) {
    const first = affinityFirst[affinity];
    const second = affinitySecond[affinity];
    if (bit[first] === bit[second]) continue;
    if (bit[second] !== NONE) regrets.add(first, 1 << bit[second], affinityWeight[affinity]);
    if (bit[first] !== NONE) regrets.add(second, 1 << bit[first], affinityWeight[affinity]);
  }
  addMissedForms(regrets, stretches, chunks, bit, cost, encoding);
  return regrets;
}
