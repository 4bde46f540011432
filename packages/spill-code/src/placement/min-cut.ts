/**
 * Minimum cuts by push-relabel, for many small graphs that are solved again and again with other node prices.
 *
 * A node is inside or outside. An arc costs its capacity when it leads from inside to outside, and a node's excess is
 * what it gains by being inside. Any flow is just another way to write the same costs, so it stays in place between
 * calls, and after a small change of prices there is little left to push. O(n³) at worst, near linear in practice.
 */
import { bytes, floats, ints } from '@spillway/arrays';

const EPSILON = 1e-9;
const UNREACHED = 0x3fffffff;

export interface Arcs {
  readonly count: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly capacity: Float64Array;
}

export class MinCut {
  /** 1 for a node that must be outside. */
  readonly barred: Uint8Array;
  /** The last cut: the smallest inside among the cheapest. */
  readonly inside: Uint8Array;
  private readonly arcStart: Int32Array;
  private readonly head: Int32Array;
  private readonly reverse: Int32Array;
  private readonly residual: Float64Array;
  private readonly height: Int32Array;
  private readonly queue: Int32Array;

  constructor(
    readonly excess: Float64Array,
    arcs: Arcs,
  ) {
    const nodeCount = excess.length;
    const arcStart = (this.arcStart = ints(nodeCount + 1));
    for (let arc = 0; arc < arcs.count; arc++) {
      arcStart[arcs.from[arc]]++;
      arcStart[arcs.to[arc]]++;
    }
    for (let node = 1; node <= nodeCount; node++) arcStart[node] += arcStart[node - 1];
    const head = (this.head = ints(2 * arcs.count));
    const reverse = (this.reverse = ints(2 * arcs.count));
    this.residual = floats(2 * arcs.count);
    for (let arc = 0; arc < arcs.count; arc++) {
      const forward = --arcStart[arcs.from[arc]];
      const backward = --arcStart[arcs.to[arc]];
      head[forward] = arcs.to[arc];
      head[backward] = arcs.from[arc];
      reverse[forward] = backward;
      reverse[backward] = forward;
      this.residual[forward] = arcs.capacity[arc];
    }
    this.barred = bytes(nodeCount);
    this.inside = bytes(nodeCount);
    this.height = ints(nodeCount);
    this.queue = ints(nodeCount + 1);
  }

  /** Solves the graph on the nodes from `from` up to `to`, which no arc may leave. */
  solve(from: number, to: number): void {
    while (!this.markInside(from, to)) this.discharge(this.measureHeights(from, to), to - from);
  }

  /** Marks all that excess can reach. Returns false if that includes a sink, so that there is more to push. */
  private markInside(from: number, to: number): boolean {
    const { excess, barred, inside, arcStart, head, residual, queue } = this;
    let length = 0;
    for (let node = from; node < to; node++) {
      inside[node] = excess[node] > EPSILON && !barred[node] ? 1 : 0;
      if (inside[node]) queue[length++] = node;
    }
    for (let at = 0; at < length; at++) {
      const node = queue[at];
      for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
        const next = head[arc];
        if (inside[next] || residual[arc] <= EPSILON) continue;
        if (barred[next] || excess[next] < -EPSILON) return false;
        inside[next] = 1;
        queue[length++] = next;
      }
    }
    return true;
  }

  /** Sets each height to the distance from a sink, and queues the nodes with excess to send, the furthest first. */
  private measureHeights(from: number, to: number): number {
    const { excess, barred, height, arcStart, head, reverse, residual, queue } = this;
    let length = 0;
    for (let node = from; node < to; node++) {
      height[node] = barred[node] || excess[node] < -EPSILON ? 0 : UNREACHED;
      if (height[node] === 0) queue[length++] = node;
    }
    for (let at = 0; at < length; at++) {
      const node = queue[at];
      for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
        if (height[head[arc]] !== UNREACHED || residual[reverse[arc]] <= EPSILON) continue;
        height[head[arc]] = height[node] + 1;
        queue[length++] = head[arc];
      }
    }
    let active = 0;
    for (let at = 0; at < length; at++)
      if (excess[queue[at]] > EPSILON && !barred[queue[at]]) queue[active++] = queue[at];
    for (let low = 0, high = active - 1; low < high; low++, high--) {
      const node = queue[low];
      queue[low] = queue[high];
      queue[high] = node;
    }
    return active;
  }

  /** Pushes until nothing is active, or until the heights have drifted enough to be worth measuring again. */
  private discharge(active: number, nodeCount: number): void {
    const { excess, barred, height, arcStart, head, reverse, residual, queue } = this;
    const ring = nodeCount + 1;
    let work = 4 * nodeCount + 8;
    for (let front = 0, back = active; front !== back && work > 0; front = front + 1 === ring ? 0 : front + 1) {
      const node = queue[front];
      let left = excess[node];
      while (left > EPSILON && height[node] < nodeCount) {
        let lowest = UNREACHED;
        for (let arc = arcStart[node]; arc < arcStart[node + 1] && left > EPSILON; arc++) {
          if (residual[arc] <= EPSILON) continue;
          const next = head[arc];
          if (height[next] >= height[node]) {
            lowest = Math.min(lowest, height[next]);
            continue;
          }
          const amount = Math.min(left, residual[arc]);
          residual[arc] -= amount;
          residual[reverse[arc]] += amount;
          left -= amount;
          const wasIdle = excess[next] <= EPSILON;
          if ((excess[next] += amount) > EPSILON && wasIdle && !barred[next]) {
            queue[back] = next;
            back = back + 1 === ring ? 0 : back + 1;
          }
        }
        if (left <= EPSILON) break;
        height[node] = lowest + 1;
        work -= arcStart[node + 1] - arcStart[node];
      }
      excess[node] = left;
    }
  }
}
