/**
 * The direct route's spiller. It takes the blocks that lack registers from the hottest down, and where the resident
 * values exceed the room it *releases* the one that costs least for the relief that it brings. A released value may
 * lose its register in blocks of that heat or less, and keeps it in hotter ones: so a rare call costs the loop around
 * it nothing. Linear, since no more values are resident at once than a bank has registers.
 */
import { bytes, floats, groupByKey, IntList, ints } from '@spillway/arrays';
import { InstructionFlag, NONE, OperandFlag, type Bank, type Block, type Instruction, type Value } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import { SIZE_WEIGHT } from '@spillway/spill-model';
import { frameRegionAround, lostAt, Mark, stepCost, type Outline, type Releases } from '@spillway/spill-model/internal';

/** A value that is defined in hotter code is expected to be stored this often for each run of the current block. */
const STORES_PER_RUN = 2;
/** Above the heat of any block. */
const EVERYWHERE = 255;

class Releaser {
  readonly releasedUpTo: Uint8Array;
  readonly paid: Int32Array;
  /** How often each value is reloaded in blocks hotter than the current one, were it spilled there. */
  private readonly hotReloads: Float64Array;
  private readonly hasHotReference: Uint8Array;
  /** For each bank, what one more register would have saved since the last was paid for. */
  private readonly regret: Float64Array;
  /** The resident values of the bank that are live at the current instruction, and each one's place plus one. */
  private readonly residents = new IntList(64);
  private readonly place: Int32Array;
  /** The instruction, plus one, that last needed each value in a register. */
  private readonly readAt: Int32Array;
  private bank = 0;
  private heat = 0;
  private weight = 0.5;

  constructor(
    private readonly outline: Outline,
    private readonly savePrice: number,
    releasedUpTo: Uint8Array,
    paid: Int32Array,
  ) {
    const { valueCount } = outline.fn;
    this.releasedUpTo = releasedUpTo;
    this.paid = paid;
    this.hotReloads = floats(valueCount);
    this.hasHotReference = bytes(valueCount);
    this.regret = floats(paid.length);
    this.place = ints(valueCount);
    this.readAt = ints(valueCount);
  }

  /** Colder blocks come next, and a release there costs this block nothing. */
  leaveBehind(block: Block): void {
    const { fn, marks, flow } = this.outline;
    const weight = flow.frequency[block] + SIZE_WEIGHT;
    const end = fn.operandStart[fn.instructionStart[block + 1]];
    for (let operand = fn.operandStart[fn.instructionStart[block]]; operand < end; operand++) {
      if (!(marks[operand] & Mark.Weighed)) continue;
      this.hotReloads[fn.operandValue[operand]] += fn.operandFlags[operand] & OperandFlag.Def ? -weight : weight;
      this.hasHotReference[fn.operandValue[operand]] = 1;
    }
  }

  relieve(block: Block, bank: Bank): void {
    const { fn, constraints, live, heat, flow } = this.outline;
    const { residents } = this;
    const room = countBits(constraints.usable[bank] & ~constraints.unpaid[bank]);
    this.bank = bank;
    this.heat = heat[block];
    this.weight = flow.frequency[block] + SIZE_WEIGHT;
    for (let at = live.liveOut.start[block]; at < live.liveOut.start[block + 1]; at++) {
      const value = live.liveOut.values[at];
      if (constraints.valueBank[value] === bank && this.admit(value)) this.shed(room, NONE);
    }
    for (let instruction = fn.instructionStart[block + 1] - 1; instruction >= fn.instructionStart[block]; instruction--)
      this.step(instruction, room);
    while (residents.length > 0) this.place[residents.pop()] = 0;
  }

  private step(instruction: Instruction, room: number): void {
    const { fn, constraints, marks } = this.outline;
    const { bank, readAt } = this;
    const start = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    let results = 0;
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      if (!(fn.operandFlags[operand] & OperandFlag.Def) || constraints.operandBank[operand] !== bank || value === NONE)
        continue;
      this.remove(value);
      results++;
    }
    if (fn.instructionClobbers[instruction] !== NONE)
      this.shed(room - countBits(lostAt(fn, constraints, instruction, bank) & constraints.usable[bank]), NONE);
    const ownFlags = fn.instructionFlags[instruction];
    let spent = 0;
    let borrowed = 0;
    for (let operand = start; operand < end; operand++) {
      const value = fn.operandValue[operand];
      const flags = fn.operandFlags[operand];
      if (flags & OperandFlag.Def || constraints.operandBank[operand] !== bank || value === NONE) continue;
      if (readAt[value] === instruction + 1) continue;
      const isTied = fn.operandTie[operand] !== NONE;
      const folds = flags & OperandFlag.Memory && !isTied;
      if (!folds) readAt[value] = instruction + 1;
      if (this.admit(value)) spent++;
      else if (this.place[value] === 0 ? !folds : isTied && !(marks[operand] & Mark.Last)) borrowed++;
      if (ownFlags & InstructionFlag.ManyMemoryOperands) this.shed(room, instruction + 1);
    }
    this.shed(room - Math.max(borrowed, results - spent), instruction + 1);
  }

  /** Returns whether the value is a new resident. */
  private admit(value: Value): boolean {
    if (this.releasedUpTo[value] !== 0 || this.place[value] !== 0) return false;
    this.residents.push(value);
    this.place[value] = this.residents.length;
    return true;
  }

  private remove(value: Value): void {
    const { place, residents } = this;
    if (place[value] === 0) return;
    const last = residents.pop();
    residents.items[place[value] - 1] = last;
    place[last] = place[value];
    place[value] = 0;
  }

  private costOf(value: Value): number {
    const { fn, target, constraints, reloads, definitions } = this.outline;
    const { load, store } = target.costs;
    const count = reloads[value] - this.hotReloads[value] + this.hasHotReference[value] * this.weight;
    const steps = constraints.recipeLength[value];
    if (steps === 0) return load * count + store * Math.min(definitions[value], STORES_PER_RUN * this.weight);
    const price = steps * stepCost(fn, target, constraints.definer[value]);
    return price * Math.max(count - Math.min(definitions[value], count), SIZE_WEIGHT);
  }

  /** Releases values, or pays for registers, until the residents fit. Those read at `stamp` stay. */
  private shed(room: number, stamp: number): void {
    const { residents, paid, regret, bank } = this;
    const { relief, constraints } = this.outline;
    while (residents.length > room + paid[bank]) {
      let victim = NONE;
      let least = Infinity;
      for (let at = 0; at < residents.length; at++) {
        const value = residents.items[at];
        if (this.readAt[value] === stamp) continue;
        const ratio = this.costOf(value) / (relief[value] + this.weight);
        if (ratio >= least) continue;
        least = ratio;
        victim = value;
      }
      const cost = victim === NONE ? Infinity : this.costOf(victim);
      if (paid[bank] < countBits(constraints.unpaid[bank]) && regret[bank] + cost >= this.savePrice) {
        paid[bank]++;
        regret[bank] = 0;
        continue;
      }
      if (victim === NONE) return;
      if (residents.length === room + paid[bank] + 1) regret[bank] += cost;
      this.releasedUpTo[victim] = this.heat;
      this.remove(victim);
    }
  }
}

function lacksRegisters({ excess, target: { banks } }: Outline, block: Block): boolean {
  for (let bank = 0; bank < banks.length; bank++) if (excess[block * banks.length + bank] > 0) return true;
  return false;
}

function needsFrame(outline: Outline, block: Block): boolean {
  const { instructionStart, instructionFlags } = outline.fn;
  for (let instruction = instructionStart[block]; instruction < instructionStart[block + 1]; instruction++)
    if (instructionFlags[instruction] & InstructionFlag.NeedsFrame) return true;
  return lacksRegisters(outline, block);
}

export function releaseHottestFirst(outline: Outline): Releases {
  const { fn, target, flow, heat, excess } = outline;
  const { preorder } = flow.tree;
  const bankCount = target.banks.length;
  const { frameless, frequency } = frameRegionAround(fn, flow, (block) => needsFrame(outline, block));
  const savePrice = (target.costs.load + target.costs.store) * (frequency + SIZE_WEIGHT);
  const releases = { outline, releasedUpTo: bytes(fn.valueCount), paid: ints(bankCount), frameless, savePrice };
  outline.demoted?.forEach((mark, value) => (releases.releasedUpTo[value] = mark * EVERYWHERE));
  let coldest = Infinity;
  let hottest = 0;
  for (let at = 0; at < preorder.length; at++) {
    hottest = Math.max(hottest, heat[preorder[at]]);
    if (lacksRegisters(outline, preorder[at])) coldest = Math.min(coldest, heat[preorder[at]]);
  }
  if (coldest === Infinity) return releases;

  const releaser = new Releaser(outline, savePrice, releases.releasedUpTo, releases.paid);
  const rank = ints(fn.blockCount);
  for (let block = 0; block < fn.blockCount; block++)
    rank[block] = heat[block] < coldest ? NONE : hottest - heat[block];
  const { start, members } = groupByKey(rank, hottest - coldest + 1);
  for (let level = 0; level <= hottest - coldest; level++) {
    for (let at = start[Math.max(level - 1, 0)]; at < start[level]; at++) releaser.leaveBehind(members[at]);
    for (let at = start[level]; at < start[level + 1]; at++) {
      for (let bank = 0; bank < bankCount; bank++)
        if (excess[members[at] * bankCount + bank] > releases.paid[bank]) releaser.relieve(members[at], bank);
    }
  }
  return releases;
}
