import { groupByKey, ints, type Groups } from '@spillway/arrays';
import { encodingOf, NONE, registerAt, type Bank, type Encoding } from '@spillway/ir';
import { registerLimit, type MaskArray, type Masks } from '@spillway/ir/internal';
import { SIZE_WEIGHT } from '@spillway/spill-model';
import { bytesSaved } from '@spillway/spill-model/internal';
import type { PreparedFunction } from '../prepare.js';
import { fixedOperand, type FormSites, type Stretches } from './stretches.js';

/** A stretch without a register is expected to cost this many moves. */
export const UNPLANNED_MOVES = 1.5;

/** What a plan costs in moves, stretch by stretch: affinities, fixed registers, saves and missed short forms. */
export class PlanCost {
  /** Each stretch's ends of affinities, as `2 * affinity` where it is the first and `2 * affinity + 1` where the second. */
  readonly ends: Groups;
  /** The stretch at each end. */
  readonly stretchAt: Int32Array;
  /** The form sites of each stretch, by their operands. */
  private readonly operandsOf: Groups | undefined;
  private readonly siteOf: Int32Array;
  /** For each register that costs a save, how many stretches have it. */
  private readonly users: Int32Array;
  private readonly encoding: Encoding;
  private readonly masks: Masks;
  private readonly registers: number[] = [];
  /** What one byte counts for. */
  readonly byteWeight: number;

  constructor(
    { fn, target, ranges, residency }: PreparedFunction,
    private readonly stretches: Stretches,
    private readonly bit: Int32Array,
    /** For each bank, the registers that cost no save. */
    readonly free: MaskArray,
    private readonly savePrice: number,
  ) {
    const { affinityCount, affinityFirst, affinitySecond, forms, count } = stretches;
    this.stretchAt = ints(2 * affinityCount);
    for (let affinity = 0; affinity < affinityCount; affinity++) {
      this.stretchAt[2 * affinity] = affinityFirst[affinity];
      this.stretchAt[2 * affinity + 1] = affinitySecond[affinity];
    }
    this.ends = groupByKey(this.stretchAt, count);
    this.operandsOf = forms && groupByKey(forms.operands.items, count, forms.operands.length);
    this.siteOf = ints(forms?.operands.length ?? 0);
    for (let site = 0, operand = 0; forms && site < forms.forms.length; site++)
      while (operand < forms.operandStart.items[site + 1]) this.siteOf[operand++] = site;
    this.encoding = encodingOf(fn, target);
    this.masks = ranges.demand.masks;
    this.byteWeight = (residency.objective === 'size' ? 1 : SIZE_WEIGHT) / this.encoding.sizes.move;
    this.users = ints(registerLimit(target));
    for (let stretch = 0; stretch < count; stretch++) this.use(stretch, bit[stretch], 1);
  }

  private use(stretch: number, bit: number, change: number): number {
    const bank = this.stretches.bank[stretch];
    if (bit === NONE || this.free[bank] & this.masks.bit(bit)) return 0;
    const before = this.users[registerAt(bank, bit)];
    this.users[registerAt(bank, bit)] = before + change;
    return before === 0 || before + change === 0 ? change * this.savePrice : 0;
  }

  isUsed(bank: Bank, bit: number): boolean {
    return this.users[registerAt(bank, bit)] > 0;
  }

  /** The bytes that a site saves as things stand. */
  savedAt({ forms, operandStart, operands }: FormSites, site: number): number {
    const { registers, bit } = this;
    const start = operandStart.items[site];
    const count = operandStart.items[site + 1] - start;
    for (let at = 0; at < count; at++) {
      const operand = operands.items[start + at];
      if (operand < NONE) registers[at] = fixedOperand(operand);
      else
        registers[at] =
          operand === NONE || bit[operand] === NONE ? NONE : registerAt(this.stretches.bank[operand], bit[operand]);
    }
    return bytesSaved(this.masks, this.encoding, forms.items[site], registers, count);
  }

  private savedBy(stretch: number): number {
    const { operandsOf, stretches } = this;
    if (!operandsOf || !stretches.forms) return 0;
    let saved = 0;
    for (let at = operandsOf.start[stretch], last = NONE; at < operandsOf.start[stretch + 1]; at++) {
      const site = this.siteOf[operandsOf.members[at]];
      if (site !== last) saved += this.savedAt(stretches.forms, site);
      last = site;
    }
    return saved;
  }

  /** Gives the stretch another register without asking what that costs. */
  restore(stretch: number, to: number): number {
    const saves = this.use(stretch, this.bit[stretch], -1) + this.use(stretch, to, 1);
    this.bit[stretch] = to;
    return saves;
  }

  /** Gives the stretch another register, and returns by how much the cost rises. */
  change(stretch: number, to: number): number {
    const { bit, ends, stretchAt } = this;
    const { affinityWeight, bornIn, endsIn, weight } = this.stretches;
    const from = bit[stretch];
    let moves = from === NONE ? -UNPLANNED_MOVES : 0;
    if (bornIn[stretch]) moves += Number(bornIn[stretch] === from + 1) - Number(bornIn[stretch] === to + 1);
    if (endsIn[stretch]) moves += Number(endsIn[stretch] === from + 1) - Number(endsIn[stretch] === to + 1);
    let rise = moves * weight[stretch];
    for (let at = ends.start[stretch]; at < ends.start[stretch + 1]; at++) {
      const other = bit[stretchAt[ends.members[at] ^ 1]];
      if (other === to) rise -= affinityWeight[ends.members[at] >> 1];
      else if (other === from && from !== NONE) rise += affinityWeight[ends.members[at] >> 1];
    }
    const before = this.savedBy(stretch);
    rise += this.restore(stretch, to);
    return rise + (before - this.savedBy(stretch)) * this.byteWeight;
  }
}
