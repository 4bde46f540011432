/**
 * Finds prices for the tight points at which the webs' cheapest cuts fit together. With room for one gap:
 *
 *     price in the loop    x, unused there: a store and a reload, 8    y, used there: 44
 *     2.5                  stays                                       stays           overfull, so the price rises
 *     7.5                  stays                                       stays           overfull
 *     22.5                 leaves                                      stays           fits
 *
 * Spilled webs then take back what room is left, and callee-saved registers are given up while that pays. A round
 * costs one cut for each web at an overfull point, and the number of rounds follows from the schedule alone.
 */
import { floats } from '@spillway/arrays';
import type { Bank } from '@spillway/ir';
import { makePlacement, type Placement, type SpillModel } from '@spillway/spill-model';
import { checkChoice, droppedGaps, type SpillChoice } from '../choose-spills.js';
import { leavingOrder, returningOrder } from './bidding-order.js';
import { buildCutGraph, placementOfCut, type CutGraph } from './cut-graph.js';
import type { Market } from './market.js';
import { openMarket } from './opening.js';

export interface Schedule {
  /** The first price, as a share of a reload at the point. */
  readonly openingPrice: number;
  /** What each round multiplies a price by. */
  readonly step: number;
  /** How often prices are lowered and the bidding starts again. */
  readonly restarts: number;
}

export interface PricedPlacement extends Placement {
  /** Of stores, reloads and saves, by frequency. */
  readonly cost: number;
}

const QUICK: Schedule = { openingPrice: 1 / 64, step: 2.5, restarts: 0 };

/** At this many reloads a point, every web would rather leave. */
const CLOSING_PRICE = 8;
/** Refilling wins some cost back, so a clearing is given up only at this multiple of what it may cost. */
const PATIENCE = 1.5;
const RESTART_DISCOUNT = 0.6;

class Auction {
  private readonly order: Int32Array;
  private readonly sortKeys: Float64Array;

  constructor(
    private readonly model: SpillModel,
    readonly market: Market,
  ) {
    this.order = leavingOrder(market);
    this.sortKeys = floats(market.graph.webCount);
  }

  get total(): number {
    const { unpaid, savePrice, ranges } = this.model;
    let total = this.market.cost;
    for (let bank = 0; bank < unpaid.length; bank++) {
      if (ranges.demand.bankBase[bank] >= 0) total += (unpaid[bank] - this.market.closed[bank]) * savePrice;
    }
    return total;
  }

  /** Raises prices until every point fits. Gives up, returning false, once the cost passes `limit`. */
  clear({ openingPrice, step }: Schedule, limit = Infinity): boolean {
    const { market, order } = this;
    const { load } = this.model.target.costs;
    let level = openingPrice;
    for (; market.raisePrices(step, openingPrice * load) > 0; level *= step) {
      const firm = level > CLOSING_PRICE;
      for (let rank = 0; rank < order.length; rank++) {
        if (market.crowds(order[rank])) market.bid(order[rank], firm);
        if (market.cost > limit) return false;
      }
    }
    return true;
  }

  /** Lets the spilled webs take what room is left, the dearest first. */
  refill(): void {
    const webs = returningOrder(this.market, this.sortKeys);
    for (let rank = 0; rank < webs.length; rank++) this.market.bid(webs[rank], true);
  }

  private closeIdle(bank: Bank): void {
    const { market } = this;
    const { tight, used } = market;
    let idle = this.model.unpaid[bank];
    for (let point = tight.bankFrom[bank]; point < tight.bankTo[bank]; point++)
      idle = Math.min(idle, tight.room[point] - used[point]);
    market.close(bank, idle);
  }

  /** Gives up one callee-saved register after another, while the spills that follow cost less than its save. */
  trimCalleeSaved(schedule: Schedule | undefined): void {
    const { market, model } = this;
    for (let bank = 0; bank < model.unpaid.length; bank++) {
      this.closeIdle(bank);
      while (schedule && market.closed[bank] < model.unpaid[bank] && this.mayClose(bank)) {
        const before = market.snapshot();
        market.close(bank, market.closed[bank] + 1);
        if (this.clear(schedule, before.cost + PATIENCE * model.savePrice)) this.refill();
        if (market.cost >= before.cost + model.savePrice) {
          market.restore(before);
          break;
        }
        this.closeIdle(bank);
      }
    }
  }

  private mayClose(bank: Bank): boolean {
    const { tight, closed } = this.market;
    for (let point = tight.bankFrom[bank]; point < tight.bankTo[bank]; point++)
      if (tight.room[point] <= closed[bank]) return false;
    return true;
  }

  /** Lowers all prices, lets every web bid again, and clears anew. Keeps the best state that it meets. */
  restart(schedule: Schedule): void {
    const { market, model } = this;
    let best = market.snapshot();
    let bestTotal = this.total;
    for (let round = 0; round < schedule.restarts; round++) {
      if (round % 4 === 3) market.closed.forEach((count, bank) => market.close(bank, Math.max(count - 1, 0)));
      for (let point = 0; point < market.price.length; point++) market.price[point] *= RESTART_DISCOUNT;
      for (let web = 0; web < market.graph.webCount; web++) if (market.isSpilled(web)) market.bid(web, false);
      this.clear(schedule);
      this.refill();
      if (round % 4 === 3) this.trimCalleeSaved(schedule);
      if (this.total < bestTotal - 1e-9 * model.savePrice) {
        best = market.snapshot();
        bestTotal = this.total;
      }
    }
    market.restore(best);
  }

  result(): PricedPlacement {
    const { kept, saved } = placementOfCut(this.model, this.market.graph, this.market.cut.inside);
    return { kept, saved, cost: Math.max(this.total, 0) };
  }
}

function unspilled(model: SpillModel): PricedPlacement {
  const { kept, saved } = makePlacement(model);
  return { kept, saved, cost: 0 };
}

/** Chooses the gaps to drop, and places the stores and reloads. */
export function placeByAuction(
  model: SpillModel,
  schedule: Schedule = QUICK,
  graph: CutGraph | undefined = buildCutGraph(model),
): PricedPlacement {
  if (!graph) return unspilled(model);
  const auction = new Auction(model, openMarket(model, graph));
  auction.clear(schedule);
  auction.refill();
  auction.trimCalleeSaved(schedule);
  if (schedule.restarts > 0 && auction.total > 0) auction.restart(schedule);
  return auction.result();
}

/** Places stores and reloads at least cost for a solver's choice of gaps to drop, and takes back those that fit. */
export function placeAround(
  model: SpillModel,
  choice: SpillChoice,
  graph: CutGraph | undefined = buildCutGraph(model),
): PricedPlacement {
  checkChoice(model, choice);
  if (!graph) return unspilled(model);
  const auction = new Auction(model, openMarket(model, graph, droppedGaps(model, choice)));
  auction.trimCalleeSaved(undefined);
  auction.refill();
  return auction.result();
}
